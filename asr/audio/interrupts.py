"""Ctrl-C and other signals, while libsndfile is at work.

Python runs a signal's handler with its next instruction, which is then in a callback from C. What the handler raises
there would only be printed, and libsndfile would take the failed call for the end of the file.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def interruptible() -> Iterator[None]:
    """A block of calls to soundfile. What its callbacks raised is raised at its end."""
    if not _handles_signals():
        yield
        return
    raised: list[BaseException] = []
    usual_hook = sys.unraisablehook

    def keep(lost: "sys.UnraisableHookArgs") -> None:
        if _handles_signals() and lost.exc_value and "cffi callback" in (lost.err_msg or ""):
            raised.append(lost.exc_value)
        else:
            usual_hook(lost)

    try:
        sys.unraisablehook = keep
        yield
    finally:
        sys.unraisablehook = usual_hook
        if raised:
            raise raised[0] from None


def _handles_signals() -> bool:
    return threading.current_thread() is threading.main_thread()
