"""From simulated trials to a calibration."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from asr.arrays import Array
from asr.decoding.outcomes import LISTED
from asr.errors import SaysoError
from asr.training.calibration.simulation import Trial
from asr.training.calibration.weighed import option_grid
from confidence import MEASURES, Fusion, Options, equal_error_rate
from confidence.decision import FUSION, Calibration, Values, from_words

_POOR_QUANTILE = 0.75
_FEWEST_TRIALS = 100
_MENU_WEIGHT = 0.3  # of the short lists against all grammar trials
# What unlisted speech weighs against listed, where that is not 1.
_NEAR_SENTENCES = 0.5  # the simulated ones are near misses; in use, the other half are nothing like the grammar
_WITHOUT_KEYWORD = 4.0  # most of the speech in which a keyword is sought lacks it

Trials = Mapping[str, Sequence[Trial]]  # by use
Weighed = Mapping[str, Sequence[str]]  # the names for each use


def fit_calibration(trials: Trials, weighed: Weighed, caution: float) -> Calibration:
    lists = trials["entry"]
    if not has_both_kinds(lists):
        raise SaysoError("rejection cannot be calibrated: record at least two different words, ten times each")
    fusions, options = {FUSION: fit_fusions(trials, weighed, caution)}, {}
    measured = {use: [trial for trial in own if trial.measures] for use, own in trials.items()}
    measured = {use: own for use, own in measured.items() if has_both_kinds(own)}
    for name in MEASURES if "entry" in measured else ():
        chosen, fusions[name] = _fit_measure(name, measured)
        if chosen != Options():
            options[name] = chosen
    entropies = [trial.seen.whole["entropy"] for trial in lists if trial.seen and trial.outcome != "noise"]
    return Calibration(round(float(np.quantile(entropies, _POOR_QUANTILE)), 3), fusions, options)


def fit_fusions(trials: Trials, weighed: Weighed, caution: float = 0.0) -> dict[str, Fusion]:
    """Words come first, since the other fusions weigh their probabilities. An entry loses `caution` log odds."""
    lists = trials["entry"]
    grammars, keywords = ([t for t in trials.get("sentence", []) if t.use == use] for use in ("sentence", "keyword"))
    menus = [trial for trial in lists if trial.is_menu]
    word = _fit_words([*lists, *grammars], weighed["word"])
    sentence_weights = np.concatenate(
        [balanced_weights(grammars, _NEAR_SENTENCES), _MENU_WEIGHT * balanced_weights(menus)]
    )
    entry = _fit_utterances(lists, balanced_weights(lists), word, weighed["entry"])
    fusions = {"word": word, "entry": replace(entry, bias=entry.bias - caution)}
    if has_both_kinds([*grammars, *menus]):
        fusions["sentence"] = _fit_utterances([*grammars, *menus], sentence_weights, word, weighed["sentence"])
    if has_both_kinds(keywords) and len(keywords) >= _FEWEST_TRIALS:
        fusions["keyword"] = _fit_utterances(
            keywords, balanced_weights(keywords, _WITHOUT_KEYWORD), word, weighed["keyword"]
        )
    return fusions


def has_both_kinds(trials: Sequence[Trial]) -> bool:
    return len({trial.outcome == "right" for trial in trials if trial.seen}) == 2


def balanced_weights(trials: Sequence[Trial], unlisted_weight: float = 1.0) -> Array:
    """The confidence assumes that listed and unlisted speech are equally likely."""
    listed = np.array([trial.outcome in LISTED for trial in trials], bool)
    unlisted = sum(trial.outcome == "unlisted" for trial in trials)
    return np.asarray(np.where(listed, 1 / max(listed.sum(), 1), unlisted_weight / max(unlisted, 1)))


def _fit_words(trials: Sequence[Trial], names: Sequence[str]) -> Fusion:
    """Where tags are judged, the search keeps no rivals for the other words, so those teach nothing."""
    rows = [
        (values, right)
        for trial in trials
        if trial.seen and trial.outcome != "noise"
        for values, decisive, right in zip(trial.seen.words, trial.seen.decisive, trial.right_words, strict=True)
        if decisive
    ]
    return Fusion.fit([right for _, right in rows], _columns([values for values, _ in rows], names))


def _fit_utterances(trials: Sequence[Trial], weights: Array, word: Fusion, names: Sequence[str]) -> Fusion:
    heard = [trial.seen is not None for trial in trials]
    rows = [
        seen.whole | from_words([min(word.log_odds(one), one["margin"]) for one in seen.words], seen.decisive)
        for trial in trials
        if (seen := trial.seen)
    ]
    labels = [trial.outcome == "right" for trial in trials if trial.seen]
    return Fusion.fit(labels, _columns(rows, names), weights[heard])


def _fit_measure(name: str, trials: Trials) -> tuple[Options, dict[str, Fusion]]:
    """The options with the lowest equal error rate on lists, and a rising curve for each use."""
    labels = {use: [trial.outcome == "right" for trial in own] for use, own in trials.items()}
    grids = {use: np.array([trial.measures[name] for trial in own]).T for use, own in trials.items()}
    best = int(np.argmin([equal_error_rate(labels["entry"], values) for values in grids["entry"]]))
    fusions = {use: Fusion.fit(labels[use], {name: grids[use][best]}, balanced_weights(trials[use])) for use in trials}
    return option_grid(name)[best], fusions


def _columns(rows: Sequence[Values], names: Sequence[str]) -> dict[str, list[float]]:
    return {name: [row[name] for row in rows] for name in names}
