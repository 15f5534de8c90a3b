"""From trials to a calibration: a fusion for each use, and a curve for each measure alone."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from confidence.decision import Calibration, Judge, Tuning, capped_by_margin
from confidence.evidence import Array
from confidence.extraction import FeatureNames, Values
from confidence.fusion import Curve, Fusion
from confidence.measures import MEASURES, option_grid
from confidence.metrics import equal_error_rate, threshold_for
from confidence.numerics import log_odds_of
from confidence.options import DEFAULT_OPTIONS, Options
from confidence.rules import BY_FUSION, FUSION
from confidence.trials import Outcome, Outcomes, Trial
from confidence.uses import LONGEST_MENU, NearMiss, Use

FALSE_ALARMS_AN_HOUR = 0.5  # the most that a phrase which can be spotted may give

_POOR_QUANTILE = 0.75
_FEWEST_KEYWORD_TRIALS = 100
_FEWEST_NEAR_MISSES = 100  # for a fusion of their own
_FEWEST_LONE_WORDS = 3000  # that are right; with fewer, fusions of their own are worse than those of all entries
_MENU_WEIGHT = 0.3  # of the short lists against all grammar trials
# What speech out of the vocabulary weighs against speech in it, where that is not 1.
_NEAR_SENTENCES = 0.1  # the simulated ones are close to the grammar; in use, most are nothing like it
_WITHOUT_KEYWORD = 10.0  # most of the speech in which a keyword is sought lacks it

# How often each kind of near miss is taken to be said, for each right hypothesis. The simulation has more of them, so
# that their curves are well known.
_ENTRY_RATES = {NearMiss.SWAPPED: 0.16, NearMiss.UNSAID: 0.1, NearMiss.LEFT_OUT: 0.05}
_NEAR_MISS_RATES = {
    Use.ENTRY: _ENTRY_RATES,
    Use.LONE_WORD: _ENTRY_RATES,
    Use.SENTENCE: {NearMiss.SWAPPED: 0.08, NearMiss.UNSAID: 0.06, NearMiss.LEFT_OUT: 0.16},
    Use.SPOT: {NearMiss.SWAPPED: 0.005, NearMiss.UNSAID: 0.02},
}
# A long list is crowded with neighbours, so there a swap is an ordinary error, which grows with the list's size.
# This curve of an entry's log prior silences the fusion of swaps.
_ONLY_FOR_MENUS = Curve((-math.log(LONGEST_MENU + 1), -math.log(LONGEST_MENU)), (30.0, 0.0))

_FEWEST_HITS = 20
_FEWEST_FALSE_ALARMS = 5
_USUAL_PHONES = 6  # the threshold is set on phrases this long or longer
_USUAL_RATE = 0.3  # an hour, for their mean, so that the worst of them stay within the limit
_ALWAYS_TOO_SHORT = 3  # phones
_THRESHOLD_LIMITS = (0.01, 0.99)


def fit_calibration(
    trials: Sequence[Trial],
    names: FeatureNames,
    threshold: float,
    spotted_hours: Mapping[int, float] = {},
    caution: float = 0.0,
) -> Calibration:
    """The calibration of one engine.

    A use with too few trials gets no fusion. Those of lists must have both kinds, as `has_both_kinds` tells.

    threshold: the model's, at which spotting is to give its usual rate of false alarms.
    spotted_hours: for how long phrases of each number of phones were sought in talk that lacks them.
    caution: log odds that are taken off every entry.
    """
    fusions = _fit_utterance_fusions(trials, names, caution)
    spots, enrolments = _of_use(trials, Use.SPOT), _of_use(trials, Use.ENROLLED)
    hits = sum(trial.is_correct for trial in spots)
    fewest_phones = 0
    if hits >= _FEWEST_HITS and len(spots) - hits >= _FEWEST_FALSE_ALARMS:
        spotting, fewest_phones = _fit_spotting(spots, names[Use.SPOT], spotted_hours, threshold)
        fusions |= spotting
    if has_both_kinds(enrolments):
        fusions[Use.ENROLLED] = fit_fusion(enrolments, names[Use.ENROLLED])
    by_measure, options = _fit_measures(trials)
    return Calibration(_poor_entropy(trials), {FUSION: fusions, **by_measure}, options, fewest_phones)


def fit_fusion(
    trials: Sequence[Trial], names: Sequence[str], weights: Array | None = None, word: Fusion | None = None
) -> Fusion:
    """A fusion fitted on the trials that have a hypothesis.

    With the fusion of a `word`, it may weigh the words' probabilities.
    """
    rows = []
    for features in (trial.features for trial in trials if trial.features):
        if word:
            word_odds = [capped_by_margin(word.log_odds(values), values) for values in features.words]
            rows.append(features.with_word_odds(word_odds))
        else:
            rows.append(features.whole)
    labels = [trial.is_correct for trial in trials if trial.features]
    if weights is not None:
        weights = weights[[trial.features is not None for trial in trials]]
    return Fusion.fit(labels, _columns(rows, names), weights)


def has_both_kinds(trials: Sequence[Trial]) -> bool:
    """Whether there are both correct and wrong hypotheses."""
    return len({trial.is_correct for trial in trials if trial.features}) == 2


def cross_validated(trials: Sequence[Trial], names: FeatureNames, caution: float = 0.0) -> list[Trial]:
    """The trials of lists, each scored with its confidence by fusions that were fitted on the other half."""
    lists = _of_use(trials, Use.ENTRY)
    middle = (len(lists) + 1) // 2
    scored = []
    for judged, others in ((lists[:middle], lists[middle:]), (lists[middle:], lists[:middle])):
        fusions = _fit_utterance_fusions(others if has_both_kinds(others) else lists, names, caution)
        judge = Judge(Calibration(fusions={FUSION: fusions}), BY_FUSION, Tuning(threshold=0.0))
        for trial in judged:
            confidence = judge.confidence(trial.features, Use.ENTRY) if trial.features else 0.0
            scored.append(replace(trial, score=confidence))
    return scored


def _fit_utterance_fusions(trials: Sequence[Trial], names: FeatureNames, caution: float) -> dict[str, Fusion]:
    """The fusions of words, entries, sentences and keywords.

    Words come first, since the other fusions weigh their probabilities.
    """
    lists, sentences, keywords = (_of_use(trials, use) for use in (Use.ENTRY, Use.SENTENCE, Use.KEYWORD))
    menus = [trial for trial in lists if 0 < trial.list_size <= LONGEST_MENU]
    word = _fit_words(lists + sentences, names[Use.WORD])
    entry = _fit_entries(lists, names, word)
    fusions = {Use.WORD.value: word} | {key: fusion.shifted(-caution) for key, fusion in entry.items()}
    if has_both_kinds(sentences + menus):
        weights = np.concatenate([_weights(sentences, _NEAR_SENTENCES), _MENU_WEIGHT * _weights(menus)])
        fusions |= _fit_with_near_misses(Use.SENTENCE, sentences + menus, names[Use.SENTENCE], weights, word)
    if has_both_kinds(keywords) and len(keywords) >= _FEWEST_KEYWORD_TRIALS:
        fusions[Use.KEYWORD] = fit_fusion(keywords, names[Use.KEYWORD], _weights(keywords, _WITHOUT_KEYWORD), word)
    return fusions


def _fit_entries(trials: Sequence[Trial], names: FeatureNames, word: Fusion) -> dict[str, Fusion]:
    """A word alone has no others to show what the recording allows, so its cues count differently from a phrase's."""
    trials = [trial if trial.list_size <= LONGEST_MENU else replace(trial, near_miss=None) for trial in trials]
    is_lone = np.array([bool(trial.features and len(trial.features.words) == 1) for trial in trials])
    by_use, weights = {Use.ENTRY: np.ones(len(trials), bool)}, _weights(trials)
    is_correct = Outcomes.of(trials).correct
    if is_correct[~is_lone].any() and is_correct[is_lone].sum() >= _FEWEST_LONE_WORDS:
        by_use[Use.LONE_WORD] = is_lone
    fusions: dict[str, Fusion] = {}
    for use, is_own in by_use.items():
        fusions |= _fit_with_near_misses(use, list(compress(trials, is_own)), names[use], weights[is_own], word)
        if (key := NearMiss.SWAPPED.key(use)) in fusions:
            fusions[key] = replace(fusions[key], curves=fusions[key].curves | {"prior": _ONLY_FOR_MENUS})
    return fusions


def _fit_with_near_misses(
    use: Use, trials: Sequence[Trial], names: Sequence[str], weights: Array, word: Fusion | None = None
) -> dict[str, Fusion]:
    """A fusion for each kind of near miss that has trials enough, and the use's own for all other errors.

    Each sets the right hypotheses against its own errors, so together they are a multinomial logistic model.
    """
    is_correct = np.array([trial.is_correct for trial in trials])

    def fit(is_error: Array, weighed: Sequence[str]) -> Fusion:
        chosen = np.flatnonzero(is_correct | is_error)
        return fit_fusion([trials[index] for index in chosen.tolist()], weighed, weights[chosen], word)

    # Near misses are simulated on short lists, whose size says nothing about them.
    without_prior = [name for name in names if name != "prior"]

    fusions, is_other = {}, ~is_correct
    for near_miss, rate in _NEAR_MISS_RATES[use].items():
        is_own = np.array([trial.near_miss is near_miss for trial in trials])
        if _FEWEST_NEAR_MISSES <= is_own.sum() <= is_other.sum() - _FEWEST_NEAR_MISSES:
            simulated_rate = weights[is_own].sum() / weights[is_correct].sum()
            fusions[near_miss.key(use)] = fit(is_own, without_prior).shifted(math.log(simulated_rate / rate))
            is_other &= ~is_own
    return {use.value: fit(is_other, names), **fusions}


def _fit_words(trials: Sequence[Trial], names: Sequence[str]) -> Fusion:
    """The fusion of single words.

    Where tags are judged, the search keeps no runners-up for the other words, so those teach nothing.
    """
    labels, rows = [], []
    for trial in trials:
        if trial.features and trial.outcome is not Outcome.NON_SPEECH:
            words = zip(trial.features.words, trial.features.decisive, trial.correct_words, strict=True)
            for values, is_decisive, is_correct in words:
                if is_decisive:
                    labels.append(is_correct)
                    rows.append(values)
    return Fusion.fit(labels, _columns(rows, names))


def _fit_spotting(
    trials: Sequence[Trial], names: Sequence[str], hours: Mapping[int, float], threshold: float
) -> tuple[dict[str, Fusion], int]:
    """The fusions, and the fewest phones of a phrase that they spot with few false alarms.

    The confidence assumes that phrases are as rare as makes the usual threshold give the usual rate.
    """
    fusions = _fit_with_near_misses(Use.SPOT, trials, names, np.ones(len(trials)))
    by_chance = fusions.pop(Use.SPOT)
    wanted = log_odds_of(math.log(np.clip(threshold, *_THRESHOLD_LIMITS)))
    alarms = [trial for trial in trials if not trial.is_correct and not trial.near_miss]
    phones = np.array([trial.phone_count for trial in alarms])
    odds = np.array([by_chance.log_odds(trial.features.whole) for trial in alarms if trial.features])

    usual_hours = sum(spent for count, spent in hours.items() if count >= _USUAL_PHONES)
    cut = threshold_for(odds[phones >= _USUAL_PHONES], _USUAL_RATE, usual_hours)
    if cut == -np.inf:  # too few false alarms to set the rate by, so none is to pass
        cut = threshold_for(odds, 0)

    passed = np.bincount(phones[odds >= cut], minlength=_USUAL_PHONES)
    too_short = [count for count in range(_USUAL_PHONES) if passed[count] > FALSE_ALARMS_AN_HOUR * hours.get(count, 0)]
    return {Use.SPOT.value: by_chance.shifted(wanted - cut), **fusions}, max([_ALWAYS_TOO_SHORT, *too_short]) + 1


def _fit_measures(trials: Sequence[Trial]) -> tuple[dict[str, dict[str, Fusion]], dict[str, Options]]:
    """Each measure's curves, and its options where they are not the defaults."""
    measured = [trial for trial in trials if trial.measures]
    by_use = {Use.ENTRY: _of_use(measured, Use.ENTRY), Use.SENTENCE: _of_use(measured, Use.SENTENCE, Use.KEYWORD)}
    by_use = {use: own for use, own in by_use.items() if has_both_kinds(own)}
    if Use.ENTRY not in by_use:
        return {}, {}
    fusions, options = {}, {}
    for name in MEASURES:
        chosen, fusions[name] = _fit_measure(name, by_use)
        if chosen != DEFAULT_OPTIONS:
            options[name] = chosen
    return fusions, options


def _fit_measure(name: str, trials: Mapping[Use, Sequence[Trial]]) -> tuple[Options, dict[str, Fusion]]:
    """The options with the lowest equal error rate on lists, and a rising curve for each use."""
    labels = {use: [trial.is_correct for trial in own] for use, own in trials.items()}
    grids = {use: np.array([trial.measures[name] for trial in own]).T for use, own in trials.items()}
    best = int(np.argmin([equal_error_rate(labels[Use.ENTRY], values) for values in grids[Use.ENTRY]]))
    fusions: dict[str, Fusion] = {
        use: Fusion.fit(labels[use], {name: grids[use][best]}, _weights(own)) for use, own in trials.items()
    }
    return option_grid(name)[best], fusions


def _poor_entropy(trials: Sequence[Trial]) -> float:
    speech = (trial for trial in _of_use(trials, Use.ENTRY) if trial.outcome is not Outcome.NON_SPEECH)
    entropies = [trial.features.whole["entropy"] for trial in speech if trial.features]
    return round(float(np.quantile(entropies, _POOR_QUANTILE)), 3)


def _of_use(trials: Sequence[Trial], *uses: Use) -> list[Trial]:
    return [trial for trial in trials if trial.use in uses]


def _weights(trials: Sequence[Trial], oov_weight: float = 1.0) -> Array:
    """The confidence assumes that speech in the vocabulary and out of it are equally likely."""
    return Outcomes.of(trials).balanced_weights(oov_weight)


def _columns(rows: Sequence[Values], names: Sequence[str]) -> dict[str, list[float]]:
    return {name: [row[name] for row in rows] for name in names}
