"""Ctrl-C and SIGTERM end a command by an exception, so that workers are stopped and scratch files are removed."""

import signal
import sys
import threading
from types import FrameType

_SIGNALLED = 128  # the shell's convention for the exit status
_RETRY_SECONDS = 0.01
_KERNEL_RETURN = "numba.core.serialize"  # the Python code that runs while a kernel hands over its arrays


def stop_by_exception() -> None:
    signal.signal(signal.SIGTERM, _stop)
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:  # a background job must go on ignoring it
        signal.signal(signal.SIGINT, _stop)


def _stop(number: int, frame: FrameType | None) -> None:
    if frame is not None and frame.f_globals.get("__name__") == _KERNEL_RETURN:
        # numba loses an exception that is raised there, and returns a broken tuple.
        threading.Timer(_RETRY_SECONDS, signal.raise_signal, [number]).start()
    elif number == signal.SIGINT:
        raise KeyboardInterrupt
    else:
        sys.exit(_SIGNALLED + number)
