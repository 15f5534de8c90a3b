"""GEMM, the matrix product, for a few rows and a fixed matrix.

A second of audio is only 33 rows, and BLAS spends half of such a product on packing the matrix. Here it is
packed once, into panels that are read straight through.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.codegen import get_host_cpu_features
from numba.extending import intrinsic

from asr.arrays import Array
from asr.compiling import kernel

# A tile of the result, which twelve of the processor's vector registers hold.
_TILE_ROWS = 6
_TILE_COLUMNS = 32 if "+avx512f" in get_host_cpu_features() else 16
_LINE_BYTES = 64  # of the processor's cache; a load that straddles two lines costs double
_LINE_COLUMNS = _LINE_BYTES // np.dtype(np.float32).itemsize
_BLOCK_ROWS = 8 * _TILE_ROWS  # these stay in the processor's cache while the panels pass


class PackedMatrix:
    """A matrix laid out for GEMM: `rows @ PackedMatrix(matrix)` is `rows @ matrix` in single precision."""

    __array_ufunc__ = None  # so that NumPy leaves the product to this class

    def __init__(self, matrix: Array) -> None:
        self._depth, self._columns = matrix.shape
        self._panels = _aligned_zeros((-(-self._columns // _TILE_COLUMNS), self._depth, _TILE_COLUMNS))
        self._padded_columns = len(self._panels) * _TILE_COLUMNS
        _pack(np.ascontiguousarray(matrix.T, np.float32), self._panels)

    def __rmatmul__(self, rows: Array) -> Array:
        if rows.shape[1] != self._depth:
            raise ValueError(f"rows of {rows.shape[1]} values do not fit a matrix of {self._depth} rows")
        result = np.empty((len(rows), self._padded_columns), np.float32)
        _multiply(np.ascontiguousarray(rows, np.float32), self._panels, result)
        return result if self._padded_columns == self._columns else result[:, : self._columns].copy()


def _aligned_zeros(shape: tuple[int, ...]) -> Array:
    """Zeros that begin with a line of the cache."""
    room = np.zeros(math.prod(shape) + _LINE_COLUMNS, np.float32)
    first = -room.ctypes.data % _LINE_BYTES // room.itemsize
    return room[first : first + math.prod(shape)].reshape(shape)


@kernel
def _pack(columns: Array, panels: Array) -> None:
    """Pack a matrix from (columns, depth) into (panels, depth, _TILE_COLUMNS)."""
    for column in range(len(columns)):
        panel, place = divmod(column, _TILE_COLUMNS)
        for row in range(columns.shape[1]):
            panels[panel, row, place] = columns[column, row]


@kernel
def _multiply(rows: Array, panels: Array, result: Array) -> None:
    """(rows, depth) times (panels, depth, _TILE_COLUMNS), into (rows, panels * _TILE_COLUMNS)."""
    for block in range(0, len(rows), _BLOCK_ROWS):
        for panel in range(len(panels)):
            for first in range(block, min(block + _BLOCK_ROWS, len(rows)), _TILE_ROWS):
                _fill_tile(rows, panels, result, first, panel)


@intrinsic  # type: ignore[untyped-decorator]
def _fill_tile(typing_context: Any, rows: Any, panels: Any, result: Any, first: Any, panel: Any) -> Any:
    """Fill one tile of the result.

    Written with LLVM's vectors, since the compiler will not keep a tile in registers by itself.
    """
    return types.void(rows, panels, result, first, panel), _tile_code


def _tile_code(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    """Emit the code of a tile.

    For each k: sums[row] += rows[row, k] * panels[panel, k]. A tile past the last row repeats that row.
    """
    rows, panels, result = (context.make_array(signature.args[i])(context, builder, arguments[i]) for i in range(3))
    first, panel = arguments[3:]
    count, depth = cgutils.unpack_tuple(builder, rows.shape)
    width = builder.extract_value(result.shape, 1)
    vector = ir.VectorType(ir.FloatType(), _TILE_COLUMNS)

    def cell(array: Any, row: Any, row_length: Any, column: Any) -> Any:
        return builder.gep(array.data, [builder.add(builder.mul(row, row_length), column)])

    def as_vector(pointer: Any) -> Any:
        return builder.bitcast(pointer, vector.as_pointer())

    def repeated(value: Any) -> Any:
        single = builder.insert_element(vector(None), value, ir.IntType(32)(0))
        return builder.shuffle_vector(single, single, ir.VectorType(ir.IntType(32), _TILE_COLUMNS)(None))

    last, columns = builder.sub(count, count.type(1)), count.type(_TILE_COLUMNS)
    wanted = [builder.add(first, first.type(offset)) for offset in range(_TILE_ROWS)]
    tile_rows = [builder.select(builder.icmp_signed("<", row, last), row, last) for row in wanted]
    sums = [cgutils.alloca_once_value(builder, vector(None)) for _ in tile_rows]
    with cgutils.for_range(builder, depth) as loop:
        line = builder.add(builder.mul(panel, depth), loop.index)
        weights = builder.load(as_vector(cell(panels, line, columns, count.type(0))), align=4)
        for column in range(0, _TILE_COLUMNS, _LINE_COLUMNS):
            _prefetch(builder, cell(panels, builder.add(line, depth), columns, count.type(column)))
        for row, total in zip(tile_rows, sums, strict=True):
            factor = repeated(builder.load(cell(rows, row, depth, loop.index)))
            product = builder.fmul(factor, weights, flags=["contract"])
            builder.store(builder.fadd(builder.load(total), product, flags=["contract"]), total)
    for row, total in zip(tile_rows, sums, strict=True):
        builder.store(builder.load(total), as_vector(cell(result, row, width, builder.mul(panel, columns))), align=4)


def _prefetch(builder: Any, pointer: Any) -> None:
    """Ask for a line that the next panel needs. An address past the last panel does no harm."""
    number = ir.IntType(32)
    signature = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, number, number, number])
    function = cgutils.get_or_insert_function(builder.module, signature, "llvm.prefetch.p0")
    to_read, into_second_level, as_data = number(0), number(2), number(1)
    builder.call(function, [builder.bitcast(pointer, cgutils.voidptr_t), to_read, into_second_level, as_data])
