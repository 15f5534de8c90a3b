"""The table of every measure and confidence feature, by name. A fusion may weigh any of them."""

from collections.abc import Callable, Iterable
from enum import IntEnum
from typing import NamedTuple

from confidence.evidence import Evidence, Span
from confidence.options import Options
from confidence.uses import Use

ScoreFunction = Callable[[Evidence, Span, Options], float]


class Direction(IntEnum):
    """How a fusion's curve may run. Better evidence never lowers the confidence; mere context may bend either way."""

    RISING = 1
    FALLING = -1
    FREE = 0


class Score(NamedTuple):
    """A measure or a confidence feature: a function from evidence to one number."""

    function: ScoreFunction
    description: str = ""  # for pictures; a measure goes by its name
    direction: Direction = Direction.RISING
    chosen: tuple[str, ...] = ()  # the options that training chooses for it
    uses: frozenset[Use] = frozenset()  # those whose fusions weigh it, in every engine
    is_registered: bool = False  # by a user


SCORES: dict[str, Score] = {}


def feature(
    description: str, uses: Iterable[Use], direction: Direction = Direction.RISING, name: str | None = None
) -> Callable[[ScoreFunction], ScoreFunction]:
    """A decorator that registers a confidence feature, by default under the function's name.

    The next training fits it into the fusion of each of the `uses`.
    """

    def register(function: ScoreFunction) -> ScoreFunction:
        SCORES[name or function.__name__] = Score(function, description, direction, uses=frozenset(uses))
        return function

    return register
