"""What sayso refuses. The reference in docs/ states the same numbers."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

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
_is_for_a_client = ContextVar("is_for_a_client", default=False)


@contextmanager
def for_a_client() -> Iterator[None]:
    token = _is_for_a_client.set(True)
    try:
        yield
    finally:
        _is_for_a_client.reset(token)


def grammar_steps() -> int:
    return CLIENT_GRAMMAR_STEPS if _is_for_a_client.get() else GRAMMAR_STEPS


def search_states() -> int:
    return CLIENT_SEARCH_STATES if _is_for_a_client.get() else SEARCH_STATES
