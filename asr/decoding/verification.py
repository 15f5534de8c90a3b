"""Utterance verification: a hypothesis goes in, and its evidence, confidence features and probability come out."""

from collections.abc import Mapping, Sequence

from asr.decoding.evidence import gather_evidence
from asr.decoding.hypothesis import Hypothesis
from confidence import Options
from confidence.decision import Judge, Verdict
from confidence.evidence import SKIPPED
from confidence.extraction import Features, extract_features
from confidence.uses import Use


class Verification:
    """The one way in which a hypothesis is judged: in files, streams, spotting, calibration and experiments.

    The evidence is lazy and keeps what it has computed, so a second question about it costs little.
    """

    def __init__(self, hypothesis: Hypothesis) -> None:
        self.hypothesis = hypothesis
        self.evidence = gather_evidence(hypothesis)

    @property
    def use(self) -> Use:
        """Which of the calibration's fusions is true for it."""
        if self.hypothesis.best.likenesses:
            return Use.ENROLLED
        if self.hypothesis.neighbours:
            return Use.SPOT
        if self.hypothesis.words.entries:
            return Use.ENTRY
        return Use.KEYWORD if SKIPPED in self.evidence.roles else Use.SENTENCE

    def features(
        self, names: Sequence[str], word_names: Sequence[str] = (), options: Mapping[str, Options] = {}
    ) -> Features:
        """Those measures or confidence features of the utterance, and of each word."""
        return extract_features(self.evidence, names, word_names, options)

    def verdict(self, judge: Judge) -> Verdict:
        return judge.verdict(self.evidence, self.use)
