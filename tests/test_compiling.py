import subprocess
import sys

import pytest

TWO_KERNELS = """
import numpy as np
from asr.compiling import kernel

@kernel
def ones(count):
    return np.ones(count)

@kernel
def total(count):
    return ones(count).sum()
"""


@pytest.mark.slow
def test_a_kernel_is_compiled_anew_when_an_imported_constant_changes(tmp_path):
    (tmp_path / "uses.py").write_text(
        "from asr.compiling import kernel\nfrom sizes import SIZE\n@kernel\ndef size():\n    return SIZE\n"
    )
    for size in (3, 40):
        (tmp_path / "sizes.py").write_text(f"SIZE = {size}\n")
        program = [sys.executable, "-c", "import uses; print(uses.size())"]
        assert int(subprocess.check_output(program, cwd=tmp_path)) == size


@pytest.mark.slow
def test_stored_kernels_run_without_the_compiler_and_serve_a_kernel_that_is_compiled_later(tmp_path):
    (tmp_path / "two.py").write_text(TWO_KERNELS)

    def printed(values):
        program = f"import sys; from two import *; print({values}, 'numba.np.arrayobj' in sys.modules)"
        return subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True).strip()

    assert printed("ones(2)") == "[1. 1.] True"
    assert printed("ones(2)") == "[1. 1.] False"
    assert printed("ones(2), total(3)") == "[1. 1.] 3.0 True"
    assert printed("total(4)") == "4.0 False"
