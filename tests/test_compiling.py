import subprocess
import sys

import pytest


@pytest.mark.slow
def test_a_kernel_is_compiled_anew_when_an_imported_constant_changes(tmp_path):
    (tmp_path / "uses.py").write_text(
        "from asr.compiling import kernel\nfrom sizes import SIZE\n@kernel\ndef size():\n    return SIZE\n"
    )
    for size in (3, 40):
        (tmp_path / "sizes.py").write_text(f"SIZE = {size}\n")
        program = [sys.executable, "-c", "import uses; print(uses.size())"]
        assert int(subprocess.check_output(program, cwd=tmp_path)) == size
