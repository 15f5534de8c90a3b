"""An experiment's config, checked whole before any work starts."""

import dataclasses
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Literal, get_args

from asr.acoustic.model import SearchConfig
from asr.config import Share, Within, build_config, load_config, unknown_name
from asr.engines.registry import ENGINES
from asr.errors import SaysoError
from asr.training.recipe import Recipe
from confidence import MEASURES, Options
from confidence.rules import FUSION
from confidence.task_metrics import Metric

CHANCE = "chance"  # a measure that gives every trial the same score
_MOST_GRID_POINTS = 2000


@dataclass(frozen=True)
class System:
    """A recognizer under test: trained on `train`; or else the folder `model`; or else the bundled model."""

    train: tuple[str, ...] = ()
    every: Annotated[int, Within(1, 1000)] = 1  # train on every nth recording only
    recipe: Recipe = field(default_factory=Recipe)
    lexicon: str | None = None
    model: str | None = None
    search: SearchConfig | None = None
    engine: str | None = None  # by default hybrid, unless `model` has no network

    def __post_init__(self) -> None:
        if self.engine is not None:
            object.__setattr__(self, "engine", self.engine.lower())
            if self.engine not in ENGINES:
                raise ValueError(unknown_name("engine", self.engine, ENGINES))


@dataclass(frozen=True)
class Task:
    """A list and its recordings, in `folder`, under some condition. With no dev manifest, test is split in two."""

    folder: str = "."
    words: str = "words.txt"
    dev: str | None = "dev.jsonl"
    test: str = "test.jsonl"
    system: str | None = None
    noise_snr: Annotated[float, Within(-20, 100)] | None = None
    second_best: bool = False
    hold_out: Share = 0.0  # of the spoken entries, taken off the list
    balance: bool = False  # as many right hypotheses as wrong ones, from listed speech alone
    lists: Annotated[int, Within(0, 100)] = 0  # all that is spoken joins the list, and `hold_out` is drawn this often
    speakers: Share | None = None  # only this share of them, who then train no system
    every: Annotated[int, Within(1, 1000)] = 1  # every nth recording only
    pieces: bool = False  # the recordings are sentences, to be cut into pieces of a few words
    beside: bool = False  # each listed recording is also tried with another joined to it, and unlisted ones are not
    clean_unlisted: bool = False  # the noise spares unlisted speech

    def __post_init__(self) -> None:
        if self.beside and (self.noise_snr is not None or self.second_best):
            raise ValueError("`beside` cannot go with `noise_snr` or `second_best`")

    @property
    def description(self) -> str:
        parts = {
            "pieces cut from sentences": self.pieces,
            f"{self.lists} lists for each recording": self.lists > 1,
            f"white noise at {self.noise_snr or 0:g} dB": self.noise_snr is not None,
            "unlisted speech clean": self.clean_unlisted,
            "second-best hypotheses": self.second_best,
            "constructed: more speech joined to an entry": self.beside,
            "half right": self.balance,
        }
        return "; ".join(part for part, applies in parts.items() if applies) or "as recorded"


@dataclass(frozen=True)
class Row:
    """A measure with its options. An option with several values is tuned on dev."""

    measure: str | None = None  # by default the row's name
    options: dict[str, Any] = field(default_factory=dict)
    published: dict[str, float] = field(default_factory=dict)  # by metric, in percent

    def grid(self) -> list[Options]:
        values = [value if isinstance(value, list) else [value] for value in self.options.values()]
        if not 0 < math.prod(map(len, values)) <= _MOST_GRID_POINTS:
            raise SaysoError(f"options: a grid needs from 1 to {_MOST_GRID_POINTS} points")
        points = (dict(zip(self.options, point, strict=True)) for point in itertools.product(*values))
        return [build_config(Options, point, "options") for point in points]


@dataclass(frozen=True)
class Claim:
    """A claim that each of `better` beats each of `than`; with `within`, that it is at most so many points behind."""

    says: str
    better: tuple[str, ...]
    than: tuple[str, ...]
    pairwise: bool = False  # the first against the first, the second against the second, and so on
    metric: Metric = "eer"
    within: Annotated[float, Within(0, 100)] = 0.0
    tasks: tuple[str, ...] = ()  # by default all
    worth: Annotated[float, Within(0.01, 100)] = 1.0  # an advantage that is surely under this many points is no gain


@dataclass(frozen=True)
class Table:
    """A table of the report."""

    title: str
    rows: tuple[str, ...] = ()  # by default all, the best first
    metrics: tuple[Metric, ...] = ("eer",)


@dataclass(frozen=True)
class Figure:
    """A figure of the report."""

    title: str
    kind: Literal["det", "roc", "accuracy", "rejection", "histogram", "sigmoid", "sweep"]
    rows: tuple[str, ...]
    option: str = "alpha"  # what a sweep varies


@dataclass(frozen=True)
class Experiment:
    """An experiment's config. Its fields are the keys of the YAML file."""

    title: str
    tasks: dict[str, Task]
    measures: dict[str, Row]
    about: str = ""
    data: str = "."
    seed: Annotated[int, Within(0, 2**31)] = 0
    systems: dict[str, System] = field(default_factory=lambda: {"bundled": System()})
    tables: tuple[Table, ...] = (Table("All measures"),)
    figures: tuple[Figure, ...] = ()
    claims: tuple[Claim, ...] = ()

    def path(self, *parts: str) -> Path:
        return Path(self.data, *(part.replace("\\", "/") for part in parts))

    def system_of(self, task: Task) -> str:
        return task.system or next(iter(self.systems), "")


def load_experiment(path: Path, data: Path | None) -> Experiment:
    """A checked experiment.

    Paths start from `data`, or else from the config's own `data`, which is relative to the config.
    """
    experiment = load_config(Experiment, path)
    rows = experiment.measures
    if "all" in rows:
        rows = {name: Row() for name in MEASURES} | {name: row for name, row in rows.items() if name != "all"}
    rows = {name: dataclasses.replace(row, measure=row.measure or name) for name, row in rows.items()}
    experiment = dataclasses.replace(
        experiment, measures=rows, data=str((data or path.parent / experiment.data).resolve())
    )
    faults = [*_unknown_names(experiment), *_missing_files(experiment)]
    if faults:
        raise SaysoError("\n  ".join([f"{path}: cannot be run:", *dict.fromkeys(faults)]))
    return experiment


def _unknown_names(experiment: Experiment) -> Iterator[str]:
    if not experiment.tasks or not experiment.measures:
        yield "at least one task and one measure are needed"
    for name, row in experiment.measures.items():
        if row.measure not in (*MEASURES, FUSION, CHANCE):
            yield unknown_name("measure", str(row.measure), (*MEASURES, FUSION, CHANCE))
        yield from (
            unknown_name("metric", key, get_args(Metric)) for key in row.published if key not in get_args(Metric)
        )
        try:
            row.grid()
        except SaysoError as error:
            yield f"measures.{name}.{error}"
    rows = [name for table in experiment.tables for name in table.rows]
    rows += (name for figure in experiment.figures for name in figure.rows)
    rows += (name for claim in experiment.claims for name in (*claim.better, *claim.than))
    options = [option.name for option in dataclasses.fields(Options)]
    for what, used, known in (
        ("row", rows, list(experiment.measures)),
        ("task", [name for claim in experiment.claims for name in claim.tasks], list(experiment.tasks)),
        ("system", list(map(experiment.system_of, experiment.tasks.values())), list(experiment.systems)),
        ("option", [figure.option for figure in experiment.figures], options),
    ):
        yield from (unknown_name(what, name, known) for name in used if name not in known)


def _missing_files(experiment: Experiment) -> Iterator[str]:
    paths = [
        experiment.path(t.folder, name) for t in experiment.tasks.values() for name in (t.words, t.dev, t.test) if name
    ]
    for system in experiment.systems.values():
        paths += (experiment.path(name) for name in (*system.train, system.lexicon, system.model) if name)
    missing = [f"{path} is missing" for path in paths if not path.exists()]
    yield from missing + ["give the folder that holds them with --data DIR"] * bool(missing)
