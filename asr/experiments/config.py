"""An experiment's config, checked whole before any work starts."""

import dataclasses
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal, get_args

from asr.acoustic.model import SearchConfig
from asr.config import Share, Within, build_config, load_config, unknown_name
from asr.datasets.catalogue import maker_of
from asr.engines.registry import ENGINES
from asr.errors import SaysoError
from asr.experiments.grids import full_grid
from asr.plugins import Plugin, load_plugins
from asr.training.recipe import Recipe
from confidence import Options
from confidence.measures import ALL, CHANCE, all_measures
from confidence.rules import FUSION
from confidence.task_metrics import Metric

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
    words: str | None = "words.txt"  # with none, the list is what `lists` adds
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
        if self.words is None and not self.lists:
            raise ValueError("a task with no `words` needs `lists`, which makes them of what is spoken")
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
    tuned: bool = False  # over every option that the measure reads, but for those in `options`
    fuse: tuple[str, ...] = ()  # in place of a measure: other rows, in a fusion that is fitted on dev

    def grid(self) -> list[Options]:
        values = [value if isinstance(value, list) else [value] for value in self.options.values()]
        if not 0 < math.prod(map(len, values)) <= _MOST_GRID_POINTS:
            raise SaysoError(f"options: a grid needs from 1 to {_MOST_GRID_POINTS} points")
        texts = [
            [one if one is None or isinstance(one, str | dict | list) else str(one) for one in own] for own in values
        ]
        points = (dict(zip(self.options, point, strict=True)) for point in itertools.product(*texts))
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
    plugins: tuple[str, ...] = ()  # Python files that register measures, from the config's folder

    @cached_property
    def plugin_files(self) -> tuple[Plugin, ...]:
        """They are read once, so that an edit during the run cannot mix two versions."""
        return tuple(Plugin.read(Path(path)) for path in self.plugins)

    @property
    def metrics(self) -> set[Metric]:
        """Those that the report shows, or tunes for."""
        shown = (metric for table in self.tables for metric in table.metrics)
        return {"eer", *shown, *(claim.metric for claim in self.claims)}

    def files(self) -> list[Path]:
        """The lists, corpora, lexicons and models that it names."""
        tasks, systems = self.tasks.values(), self.systems.values()
        of_tasks = [
            self.path(task.folder, name) for task in tasks for name in (task.words, task.dev, task.test) if name
        ]
        return of_tasks + [self.path(name) for one in systems for name in (*one.train, one.lexicon, one.model) if name]

    def path(self, *parts: str) -> Path:
        return Path(self.data, *(part.replace("\\", "/") for part in parts))

    def system_of(self, task: Task) -> str:
        return task.system or next(iter(self.systems), "")


def load_experiment(path: Path, data: Path | None) -> Experiment:
    """A checked experiment.

    Paths start from `data`, or else from the config's own `data`, which is relative to the config.
    """
    experiment = load_config(Experiment, path)
    plugins = tuple(str((path.parent / name.replace("\\", "/")).resolve()) for name in experiment.plugins)
    experiment = replace(experiment, plugins=plugins, data=str((data or path.parent / experiment.data).resolve()))
    load_plugins(experiment.plugin_files)
    rows = _spelt_out(experiment.measures)
    claims = tuple(replace(claim, than=_others(claim, rows)) for claim in experiment.claims)
    experiment = replace(experiment, measures=rows, claims=claims)
    faults = [*_unknown_names(experiment), *_missing_files(experiment)]
    if faults:
        raise SaysoError("\n  ".join([f"{path}: cannot be run:", *dict.fromkeys(faults)]))
    return experiment


def _spelt_out(rows: dict[str, Row]) -> dict[str, Row]:
    """The rows with `all` as one for each measure, and each with its measure and its whole grid."""
    if ALL in rows:
        every = dict.fromkeys(all_measures(), Row(tuned=rows[ALL].tuned))
        rows = every | {name: row for name, row in rows.items() if name != ALL}
    named = {name: row if row.fuse else replace(row, measure=row.measure or name) for name, row in rows.items()}
    return {
        name: replace(row, options=full_grid(row.measure or "") | row.options) if row.tuned else row
        for name, row in named.items()
    }


def _others(claim: Claim, rows: dict[str, Row]) -> tuple[str, ...]:
    """The rows in `than`, where `all` stands for every row that is not in `better`."""
    return tuple(name for name in rows if name not in claim.better) if claim.than == (ALL,) else claim.than


def _unknown_names(experiment: Experiment) -> Iterator[str]:
    if not experiment.tasks or not experiment.measures:
        yield "at least one task and one measure are needed"
    measures = (*all_measures(), FUSION, CHANCE)
    plain_rows = [name for name, row in experiment.measures.items() if not row.fuse]
    for name, row in experiment.measures.items():
        if row.fuse and (row.measure or row.options):
            yield f"measures.{name}: a row with `fuse` has no `measure` and no `options`; give them to its parts"
        elif not row.fuse and row.measure not in measures:
            yield unknown_name("measure", str(row.measure), measures)
        yield from (unknown_name("row to fuse", part, plain_rows) for part in row.fuse if part not in plain_rows)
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
    missing, root = [path for path in experiment.files() if not path.exists()], Path(experiment.data)
    yield from (f"{path} is missing" for path in missing)
    if missing:
        yield "give the folder that holds them with --data DIR"
    for dataset in filter(None, (maker_of(path.relative_to(root)) for path in missing if path.is_relative_to(root))):
        yield f"or make them there: {dataset.command(root)}"
