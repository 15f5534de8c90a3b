import signal
import subprocess
import sys

import pytest

# A command whose kernel is sent the signal while it runs.
COMMAND = """
import ctypes, signal, sys, time
import numba, numpy as np
from asr.cli import main, sayso

send = ctypes.CDLL(None)["raise"]
send.argtypes = [ctypes.c_int]

@numba.njit
def kernel(number):
    send(number)
    return np.zeros(1), np.zeros(1)

@sayso.command()
def work():
    kernel(number)
    for _ in range(500):
        time.sleep(0.01)

number = int(sys.argv.pop())
signal.signal(signal.SIGINT, signal.default_int_handler)
main()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="signals differ")
@pytest.mark.parametrize("stop, status, said", [(signal.SIGINT, 1, "Aborted!"), (signal.SIGTERM, 143, "")])
@pytest.mark.slow
def test_a_stop_that_comes_while_a_kernel_runs_ends_as_any_other(stop, status, said):
    ended = subprocess.run([sys.executable, "-c", COMMAND, "work", str(int(stop))], capture_output=True, text=True)
    assert (ended.returncode, ended.stderr.strip()) == (status, said)
