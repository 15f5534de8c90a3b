"""How a reader says what it passed over or reinterpreted. The library prints nothing: whoever asked for the reading
listens."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


def notice(message: str) -> None:
    if listener := _listener.get():
        listener(message)


def notice_first(messages: Sequence[str]) -> None:
    """One notice for many of a kind."""
    if messages:
        notice(messages[0] + (f" (and {len(messages) - 1} more like it)" if len(messages) > 1 else ""))


@contextmanager
def gathering_alike() -> Iterator[None]:
    """One notice for all those that differ only in the file with which they begin."""
    alike = defaultdict[str, list[str]](list)
    with listening(lambda message: alike[message.partition(": ")[2]].append(message)):
        yield
    for messages in alike.values():
        notice_first(messages)


@contextmanager
def listening(listener: Callable[[str], None]) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
