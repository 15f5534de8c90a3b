"""What sayso refuses. The reference in docs/ states the same numbers."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from asr.errors import GrammarError

CLIP_SECONDS = 120
SAMPLE_RATES = (4_000, 384_000)
CHANNELS = 32
PIPED_BYTES = 256 << 20
TEXT_BYTES = 256 << 20
CONFIG_BYTES = 1 << 20
GRAMMAR_BYTES = 8 << 20
LIST_ENTRIES = 500_000
ENTRY_CHARACTERS = 500
GRAMMAR_STEPS = 1_000_000
DETERMINIZING_STEPS = 10_000_000
NESTING = 100
ALIASED_VALUES = 200_000
REPEATS = 1_000
RANGE_NUMBERS = 10_000  # in a `sentences.ini`
DIGITS = 40  # of builtin:digits
PERMUTED_PARTS = 14
SEARCH_STATES = 60_000_000
ALTERNATIVES = 100

# Of `sayso serve`.
HEADER_BYTES = 64 << 10
EVENT_BYTES = 2 << 20
REQUEST_SECONDS = 60
REQUEST_BYTES = 12 << 20
SHORT_SECONDS = 10
SHORT_BYTES = 2 << 20
LONG_REQUESTS = 3  # at a time, of those that are not short
SLOWEST_PACE = 0.25  # seconds of audio for each second
IDLE_SECONDS = 60
WRITE_SECONDS = 10
FALLBACK_SECONDS = 15
CONNECTIONS = 64

# Of what a client sends to be compiled. They bound the time and the memory that it takes.
CLIENT_CHARACTERS = 50_000
CLIENT_GRAMMAR_STEPS = 100_000
CLIENT_SEARCH_STATES = 1_000_000
CLIENT_ALTERNATIVES = 10
CLIENT_COMPILE_SECONDS = 3  # of the thread's own time, so that a busy server refuses no more than an idle one
_clients_deadline: ContextVar[float | None] = ContextVar("clients_deadline", default=None)


@contextmanager
def for_a_client() -> Iterator[None]:
    token = _clients_deadline.set(time.thread_time() + CLIENT_COMPILE_SECONDS)
    try:
        yield
    finally:
        _clients_deadline.reset(token)


def check_compile_time() -> None:
    """For the steps whose time no size bounds well."""
    if (deadline := _clients_deadline.get()) is not None and time.thread_time() > deadline:
        raise GrammarError(f"compiling takes over {CLIENT_COMPILE_SECONDS} s; send fewer numbers and unusual words")


def grammar_steps() -> int:
    return GRAMMAR_STEPS if _clients_deadline.get() is None else CLIENT_GRAMMAR_STEPS


def search_states() -> int:
    return SEARCH_STATES if _clients_deadline.get() is None else CLIENT_SEARCH_STATES
