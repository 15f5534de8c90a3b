"""Utterance verification: a hypothesis goes in, and its evidence, confidence features and probability come out."""

from collections.abc import Mapping, Sequence

from asr.decoding.evidence import gather_evidence
from asr.decoding.hypothesis import Hypothesis
from asr.decoding.rivals import RivalSearch
from asr.grammar.graph import GARBAGE, as_spoken
from confidence import Options
from confidence.decision import Judge, Verdict
from confidence.evidence import SKIPPED
from confidence.extraction import Features, extract_features
from confidence.uses import Use

_CLOSE_LEAD = 10.0
_RIVAL_ALLOWANCE = 5.0  # log odds that what is said is what the grammar allows


class Verification:
    """The one way in which a hypothesis is judged: in files, streams, spotting, calibration and experiments.

    The evidence is lazy and keeps what it has computed, so a second question about it costs little.
    """

    def __init__(self, hypothesis: Hypothesis) -> None:
        self.hypothesis = hypothesis
        self._rivals = RivalSearch(hypothesis.scores, hypothesis.space, hypothesis.best, bool(hypothesis.neighbours))
        self.evidence = gather_evidence(hypothesis, self._rivals)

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

    def rival(self, word: int) -> str | None:
        """What that word may have been instead: another word, "" for nothing, or None if nothing comes near."""
        leads, (margin, allowed) = self._rivals.word_leads[word], self.hypothesis.disputes[word]
        readings = [
            (margin, "" if allowed in (None, GARBAGE) else as_spoken(allowed or "")),
            (leads.over_absence, ""),
            (leads.over_peer, leads.peer),
            (leads.over_rival + _RIVAL_ALLOWANCE, leads.rival),
        ]
        lead, text = min(readings, key=lambda reading: reading[0])
        return text if lead < _CLOSE_LEAD else None

    def features(
        self, names: Sequence[str], word_names: Sequence[str] = (), options: Mapping[str, Options] = {}
    ) -> Features:
        """Those measures or confidence features of the utterance, and of each word."""
        return extract_features(self.evidence, names, word_names, options)

    def verdict(self, judge: Judge) -> Verdict:
        return judge.verdict(self.evidence, self.use)
