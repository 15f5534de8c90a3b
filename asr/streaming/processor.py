"""The interface between a `Stream` and whatever listens to it."""

from collections.abc import Callable
from typing import Protocol

from asr.arrays import Array
from asr.decoding.decoder import Decoder
from asr.results import Event, Result
from asr.streaming.endpointing import Rules

Tell = Callable[[Event], None]


class StreamProcessor(Protocol):
    """A consumer of a stream's blocks: the listener, the spotter or the waker. Its results have times in the stream."""

    @property
    def notices(self) -> tuple[str, ...]:
        """What its user should be told before it starts."""

    def step(self, blocks: Array) -> list[Result]:
        """Take (blocks, samples, channels) more, and give the results that they complete."""

    def finish(self) -> list[Result]:
        """Judge what the end of the audio cut short. More blocks may follow."""

    def use(self, decoder: Decoder) -> None:
        """Change the list or grammar, from the next result on."""

    def reset(self) -> None:
        """Drop what was heard so far. The clock runs on."""

    def follow_rules(self, rules: Rules) -> None:
        """Change the endpoint rules, if it has any."""
