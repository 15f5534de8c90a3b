"""The scores of a task's dev or test part. Each measure is cached by its options, and by its plug-in's text."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from asr.arrays import Array
from asr.corpora.utterance import Utterance
from asr.errors import SaysoError
from asr.experiments.analysis import Part
from asr.experiments.config import Experiment
from asr.experiments.trials import Origin, TaskDecoder, Variant, chosen_trials, measure_trials, read_trials
from asr.files import stamp
from asr.jobs.records import fetch, is_stored, store
from asr.jobs.workspace import Workspace
from asr.plugins import load_plugins
from confidence import Fusion, Options
from confidence.trials import Trial

_CHUNK = 100


class _Decoding(NamedTuple):
    """The recordings of a part, decoded with one list."""

    work: Workspace
    decoder: TaskDecoder
    chunks: list[Path]
    trials: list[tuple[Trial, Origin]]

    @classmethod
    def of(cls, work: Workspace, decoder: TaskDecoder, utterances: list[Utterance]) -> "_Decoding":
        work = work.given(decoder, stamped(utterances))
        paths = work.map_to_files("decoding", decoder, chunks(utterances))
        trials = work.stage("trials", lambda: [trial for path in paths for trial in read_trials(path)])
        return cls(work, decoder, paths, trials)


class PartScorer:
    """The trials of some recordings with each of the decoders. Making one decodes them."""

    def __init__(
        self, experiment: Experiment, work: Workspace, decoders: Sequence[TaskDecoder], utterances: list[Utterance]
    ) -> None:
        self._experiment = experiment
        self._decodings = [_Decoding.of(work, decoder, utterances) for decoder in decoders]
        trials = [trial for decoding in self._decodings for trial, _ in decoding.trials]
        origins = [origin for decoding in self._decodings for _, origin in decoding.trials]
        self._counted = chosen_trials(trials, origins, decoders[0].task, experiment.seed)
        self.trials = [trials[index] for index in self._counted]
        self.origins = [origins[index] for index in self._counted]

    def scores(
        self, grids: Mapping[str, list[Options]], only: Mapping[str, Collection[int]] | None = None
    ) -> dict[str, Array]:
        """Each row's (grid points, trials). With `only`, the other points are left as NaN."""
        variants = {
            (row, point): (str(self._experiment.measures[row].measure), grid[point])
            for row, grid in grids.items()
            for point in (sorted(only[row]) if only else range(len(grid)))
        }
        files = [self._measured(decoding, list(dict.fromkeys(variants.values()))) for decoding in self._decodings]
        scores = {row: np.full((len(grid), len(self.trials)), np.nan) for row, grid in grids.items()}
        for (row, point), variant in variants.items():
            scores[row][point] = np.concatenate([fetch(own[variant]) for own in files])[self._counted]
        return scores

    def _measured(self, decoding: _Decoding, variants: list[Variant]) -> dict[Variant, Path]:
        """The file of each variant's scores. Those that are not there yet are computed."""
        plugins, work = self._experiment.plugin_files, decoding.work
        versions = {name: plugin.sha256 for name, plugin in load_plugins(plugins).items()}
        paths = {(name, point): work.given(name, point, versions.get(name)).path("scores") for name, point in variants}
        if missing := [variant for variant, path in paths.items() if not is_stored(path)]:
            blocks = work.map("measuring", partial(measure_trials, decoding.decoder, plugins, missing), decoding.chunks)
            for variant, column in zip(missing, np.vstack([np.zeros((0, len(missing))), *blocks]).T, strict=True):
                store(paths[variant], column.copy())
        return paths


def add_fusion(name: str, rows: Sequence[str], dev: Part, test: Part) -> None:
    """Give both parts the log odds of a fusion that is fitted on dev. Each row has the options of its lowest EER."""
    points = [dev.best_point(row, "eer") for row in rows]
    # They go by number, since a row's name may be that of a feature whose curve has to fall.
    keys = [str(number) for number in range(len(rows))]

    def values(part: Part) -> Array:
        return np.array([part.scores[row][point] for row, point in zip(rows, points, strict=True)])

    is_heard = np.isfinite(values(dev)).all(axis=0)
    try:
        fusion = Fusion.fit(dev.outcomes.correct[is_heard], dict(zip(keys, values(dev)[:, is_heard], strict=True)))
    except ValueError as cause:
        raise SaysoError(f"the row {name} cannot be fitted on dev: {cause}") from None
    for part in (dev, test):
        odds = [fusion.log_odds(dict(zip(keys, trial, strict=True))) for trial in values(part).T.tolist()]
        part.scores[name] = np.where(np.isfinite(values(part)).all(axis=0), odds, -np.inf)[None]


def stamped(utterances: list[Utterance]) -> list[object]:
    return [(utterance, stamp(utterance.audio)) for utterance in utterances]


def chunks(utterances: list[Utterance]) -> list[list[Utterance]]:
    return [utterances[first : first + _CHUNK] for first in range(0, len(utterances), _CHUNK)]
