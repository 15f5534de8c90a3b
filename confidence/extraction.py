"""From evidence to the values that a fusion weighs, for the utterance and for each word."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from confidence.evidence import DECISIVE, Evidence, Span
from confidence.numerics import log_odds_of, log_probability_of
from confidence.options import DEFAULT_OPTIONS, Options
from confidence.registry import SCORES
from confidence.uses import Use

Values = dict[str, float]  # by the name of the measure or feature
FeatureNames = Mapping[Use, Sequence[str]]  # what each use's fusion weighs

# What an utterance's fusion may know of its words' own probabilities.
FROM_WORDS = {
    "decisive_words": "how sure the words that matter are",
    "weakest_word": "how sure the weakest of them is",
    "all_words": "how sure a word is on average",
}
_WEIGHING_WORDS = (Use.ENTRY, Use.SENTENCE, Use.KEYWORD)


class Features(NamedTuple):
    """The confidence features of one hypothesis."""

    whole: Values
    words: Sequence[Values] = ()  # of each spoken word
    decisive: Sequence[bool] = ()  # whether that word decides what is meant

    def with_word_odds(self, word_log_odds: Sequence[float]) -> Values:
        """The values of the utterance, with those of `FROM_WORDS`. If no word is decisive, all are."""
        logs = list(map(log_probability_of, word_log_odds))
        counted = [log for log, matters in zip(logs, self.decisive, strict=True) if matters] or logs
        return self.whole | {
            "decisive_words": log_odds_of(sum(counted)),
            "weakest_word": log_odds_of(min(counted)),
            "all_words": log_odds_of(sum(logs) / len(logs)),
        }


def extract_features(
    evidence: Evidence, names: Iterable[str], word_names: Iterable[str] = (), options: Mapping[str, Options] = {}
) -> Features:
    """The features of the spoken words together, and of each alone. `options` are by measure."""

    def values(span: Span, wanted: Iterable[str]) -> Values:
        known: Values = evidence.shared(("values", span), dict)
        for name in wanted:
            if name not in known and name not in FROM_WORDS:
                known[name] = SCORES[name].function(evidence, span, options.get(name, DEFAULT_OPTIONS))
        return dict(known)

    words = evidence.spoken_words
    return Features(
        values(evidence.span_of(words), names),
        [values(evidence.span(word), word_names) for word in words],
        [evidence.roles[word] == DECISIVE for word in words],
    )


def feature_names(extra: FeatureNames) -> dict[Use, list[str]]:
    """What training fits into each use's fusion: the features registered for it, and an engine's `extra` ones."""
    names = {use: [name for name, score in SCORES.items() if use in score.uses] for use in Use}
    for use in _WEIGHING_WORDS:
        names[use] += FROM_WORDS
    for use, more in extra.items():
        names[use] += more
    names[Use.LONE_WORD] = names[Use.ENTRY]
    return names
