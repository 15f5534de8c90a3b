"""GEMM, the matrix product, for a few rows and a fixed matrix.

A second of audio is only 33 rows, and BLAS spends half of such a product on packing the matrix. Here it is
packed once, into panels that are read straight through. A matrix in half precision stays so, and is widened as it is
read. A large one may also be quantized to integers.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils, config
from numba.core.codegen import get_host_cpu_features
from numba.extending import intrinsic

from asr.arrays import Array
from asr.compiling import kernel

_FEATURES = get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
_WIDENS_HALVES = "+f16c" in _FEATURES or "+fp-armv8" in _FEATURES
# A tile of the result, which twelve of the processor's vector registers hold.
_TILE_ROWS = 6
_TILE_COLUMNS = 32 if "+avx512f" in _FEATURES else 16
_LINE_BYTES = 64  # of the processor's cache; a load that straddles two lines costs double
_BLOCK_ROWS = 12 * _TILE_ROWS  # these stay in the processor's cache while the panels pass
_LARGEST_WEIGHT = np.iinfo(np.int8).max
_TINY = np.float32(1e-30)


class PackedMatrix:
    """A matrix laid out for GEMM: `rows @ PackedMatrix.of(matrix)` is `rows @ matrix` in single precision.

    `panels` is (panels, depth, columns of a panel), and has the matrix's columns in their order.
    """

    __array_ufunc__ = None  # so that NumPy leaves the product to this class

    def __init__(self, depth: int, columns: int, kind: type = np.float32) -> None:
        """One whose panels are still to be filled."""
        self.panels = _empty_panels(depth, columns, kind)
        self._columns = columns

    @classmethod
    def of(cls, matrix: Array) -> "PackedMatrix":
        is_half = matrix.dtype == np.float16 and _WIDENS_HALVES
        values = matrix.view(np.uint16) if is_half else np.asarray(matrix, np.float32)  # numba has no half precision
        depth, columns = matrix.shape
        packed = cls(depth, columns, values.dtype.type)
        _pack(np.ascontiguousarray(values), packed.panels)
        return packed

    def __rmatmul__(self, rows: Array) -> Array:
        _check_depth(rows, self.panels.shape[1])
        return _product(np.ascontiguousarray(rows, np.float32), self.panels, self._columns)


class QuantizedLinear:
    """`rows @ matrix + bias` in integers, which takes a quarter of the memory and a little over half of the time.

    Each column of the matrix is rounded to 8 bits. Each row keeps 13 bits or so, since a transformer's activations
    have outliers. The processor multiplies two neighbours at once, so a pair is handled as one number twice as wide.
    """

    def __init__(self, matrix: Array, bias: Array) -> None:
        self._depth, self._columns = matrix.shape
        weights, self._scales = _quantized(matrix.T, _LARGEST_WEIGHT, np.int8)
        pairs = np.ascontiguousarray(weights.view(np.int16).T)
        self._panels = _empty_panels(len(pairs), self._columns, np.int16)
        _pack(pairs, self._panels)
        self._bias = np.ascontiguousarray(bias, np.float32)
        no_overflow = np.iinfo(np.int32).max // (_LARGEST_WEIGHT * self._depth)
        self._largest_input = min(no_overflow, np.iinfo(np.int16).max)

    def __call__(self, rows: Array) -> Array:
        _check_depth(rows, self._depth)
        inputs, scales = _quantized(rows, self._largest_input, np.int16)
        sums = _product(inputs.view(np.int32), self._panels, self._columns)
        return _rescaled(sums, scales, self._scales, self._bias)


def _check_depth(rows: Array, depth: int) -> None:
    if rows.shape[1] != depth:
        raise ValueError(f"rows of {rows.shape[1]} values do not fit a matrix of {depth} rows")


def _empty_panels(depth: int, columns: int, kind: type) -> Array:
    """They begin with a line of the cache. What lies past the last column is zero."""
    shape = -(-columns // _TILE_COLUMNS), depth, _TILE_COLUMNS
    room: Array = np.empty(math.prod(shape) + _LINE_BYTES, kind)
    first = -room.ctypes.data % _LINE_BYTES // room.itemsize
    panels = room[first : first + math.prod(shape)].reshape(shape)
    panels[-1:] = 0
    return panels


def _product(rows: Array, panels: Array, columns: int) -> Array:
    room = np.empty(len(rows) * columns + _TILE_COLUMNS, rows.dtype)
    result = room[:-_TILE_COLUMNS].reshape(len(rows), columns)
    _multiply(rows, panels, result)
    return result


def _quantized(rows: Array, largest: int, kind: type) -> tuple[Array, Array]:
    """Integers up to `largest`, with a zero more if a row's length is odd; and each row's scale."""
    integers: Array = np.zeros((len(rows), rows.shape[1] + rows.shape[1] % 2), kind)
    return integers, _round_rows(np.ascontiguousarray(rows, np.float32), np.float32(largest), integers)


@kernel
def _round_rows(rows: Array, largest: np.float32, integers: Array) -> Array:
    scales = np.empty(len(rows), np.float32)
    for index in range(len(rows)):
        row, out = rows[index], integers[index]
        # Without their signs, floats are ordered as their bits are, and a maximum of integers vectorizes.
        bits, most = row.view(np.int32), np.int32(0)
        for i in range(len(row)):
            most = max(most, np.int32(bits[i] & 0x7FFFFFFF))
        scales[index] = max(np.int32(most).view(np.float32), _TINY) / largest
        inverse = np.float32(1) / scales[index]
        for i in range(len(row)):
            out[i] = np.int32(np.rint(row[i] * inverse))
    return scales


@kernel
def _rescaled(sums: Array, row_scales: Array, column_scales: Array, bias: Array) -> Array:
    result = np.empty(sums.shape, np.float32)
    for index in range(len(sums)):
        row, out, scale = sums[index], result[index], row_scales[index]
        for i in range(len(row)):
            out[i] = np.float32(row[i]) * scale * column_scales[i] + bias[i]
    return result


@kernel
def _pack(matrix: Array, panels: Array) -> None:
    """Pack a matrix from (depth, columns) into (panels, depth, _TILE_COLUMNS)."""
    depth, columns = matrix.shape
    for panel in range(len(panels)):
        first = panel * _TILE_COLUMNS
        for row in range(depth):
            for place in range(min(_TILE_COLUMNS, columns - first)):
                panels[panel, row, place] = matrix[row, first + place]


@kernel
def _multiply(rows: Array, panels: Array, result: Array) -> None:
    """(rows, depth) times (panels, depth, _TILE_COLUMNS), into (rows, columns), after which is room for a tile's row.

    The last panel may run over into the next row, so it comes first, and the others then put that right.
    """
    for block in range(0, len(rows), _BLOCK_ROWS):
        for turn in range(len(panels)):
            panel = turn - 1 if turn else len(panels) - 1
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
    vector, line_type = (ir.VectorType(array.data.type.pointee, _TILE_COLUMNS) for array in (result, panels))
    multiply_add = _add_product if signature.args[0].dtype == types.float32 else _add_products_of_pairs
    line_columns = _LINE_BYTES * 8 // signature.args[1].dtype.bitwidth

    def cell(array: Any, row: Any, row_length: Any, column: Any) -> Any:
        return builder.gep(array.data, [builder.add(builder.mul(row, row_length), column)])

    def repeated(value: Any) -> Any:
        single = builder.insert_element(vector(None), value, ir.IntType(32)(0))
        return builder.shuffle_vector(single, single, ir.VectorType(ir.IntType(32), _TILE_COLUMNS)(None))

    last, columns = builder.sub(count, count.type(1)), count.type(_TILE_COLUMNS)
    wanted = [builder.add(first, first.type(offset)) for offset in range(_TILE_ROWS)]
    tile_rows = [builder.select(builder.icmp_signed("<", row, last), row, last) for row in wanted]
    sums = [cgutils.alloca_once_value(builder, vector(None)) for _ in tile_rows]
    with cgutils.for_range(builder, depth) as loop:
        line = builder.add(builder.mul(panel, depth), loop.index)
        place = builder.bitcast(cell(panels, line, columns, count.type(0)), line_type.as_pointer())
        weights = builder.load(place, align=2)
        if signature.args[1].dtype == types.uint16:
            weights = _widened(builder, weights, vector)
        for column in range(0, _TILE_COLUMNS, line_columns):
            _prefetch(builder, cell(panels, builder.add(line, depth), columns, count.type(column)))
        for row, total in zip(tile_rows, sums, strict=True):
            factor = repeated(builder.load(cell(rows, row, depth, loop.index)))
            builder.store(multiply_add(builder, builder.load(total), factor, weights), total)
    for row, total in zip(tile_rows, sums, strict=True):
        place = builder.bitcast(cell(result, row, width, builder.mul(panel, columns)), vector.as_pointer())
        builder.store(builder.load(total), place, align=4)


def _widened(builder: Any, bits: Any, vector: Any) -> Any:
    halves = builder.bitcast(bits, ir.VectorType(ir.HalfType(), _TILE_COLUMNS))
    return builder.fpext(halves, vector)


def _add_product(builder: Any, total: Any, factors: Any, weights: Any) -> Any:
    return builder.fadd(total, builder.fmul(factors, weights, flags=["contract"]), flags=["contract"])


def _add_products_of_pairs(builder: Any, total: Any, factors: Any, weights: Any) -> Any:
    """The same where each element is a pair of integers. The compiler knows this form: on x86 it is `pmaddwd`."""
    count, number = 2 * _TILE_COLUMNS, ir.IntType(32)

    def unpaired(pairs: Any) -> Any:
        halves = builder.bitcast(pairs, ir.VectorType(ir.IntType(pairs.type.element.width // 2), count))
        return builder.sext(halves, ir.VectorType(number, count))

    products = builder.mul(unpaired(factors), unpaired(weights))
    places = (ir.VectorType(number, _TILE_COLUMNS)(list(range(first, count, 2))) for first in range(2))
    even, odd = (builder.shuffle_vector(products, products, own) for own in places)
    return builder.add(total, builder.add(even, odd))


def _prefetch(builder: Any, pointer: Any) -> None:
    """Ask for a line that the next panel needs. An address past the last panel does no harm."""
    number = ir.IntType(32)
    signature = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, number, number, number])
    function = cgutils.get_or_insert_function(builder.module, signature, "llvm.prefetch.p0")
    to_read, into_second_level, as_data = number(0), number(2), number(1)
    builder.call(function, [builder.bitcast(pointer, cgutils.voidptr_t), to_read, into_second_level, as_data])
