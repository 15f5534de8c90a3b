"""Progress on standard error: a bar on a terminal, and plain lines anywhere."""

from collections.abc import Iterator
from contextlib import contextmanager

from rich import progress
from rich.console import Console

from asr.cli.common import printable


class TerminalProgress:
    """The progress of a run, as rich shows it."""

    def __init__(self, bars: progress.Progress) -> None:
        self._bars, self._task, self._label = bars, bars.add_task("starting", total=None), ""

    def say(self, message: str) -> None:
        self._bars.console.print(printable(message), markup=False, highlight=False, emoji=False, soft_wrap=True)

    def advance(self, label: str, done: int, total: int | None) -> None:
        if label != self._label:
            self._bars.remove_task(self._task)
            self._task = self._bars.add_task(label, total=total, completed=done)
        self._label = label
        self._bars.update(self._task, completed=done, total=total)


@contextmanager
def terminal_progress() -> Iterator[TerminalProgress]:
    console = Console(stderr=True)
    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TimeRemainingColumn(),
    )
    with progress.Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bars:
        yield TerminalProgress(bars)
