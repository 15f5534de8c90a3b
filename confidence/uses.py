"""The kinds of hypothesis that are calibrated apart."""

from enum import StrEnum

LONGEST_MENU = 100  # a list this short might have been written as a grammar


class Use(StrEnum):
    """A kind of hypothesis. A confidence is true only for trials like those that it was fitted on, so each kind has a
    fusion of its own. The values are keys of stored calibrations."""

    ENTRY = "entry"  # of a list
    LONE_WORD = "lone word"  # an entry of one word, if there were trials enough for fusions of its own
    SENTENCE = "sentence"  # of a grammar
    KEYWORD = "keyword"  # a sentence with garbage, whose words are picked from much other speech
    WORD = "word"  # one word of any of those
    SPOT = "spot"  # a phrase found in running speech
    ENROLLED = "enrolled"  # a word that has a template


class NearMiss(StrEnum):
    """A way in which a hypothesis is wrong by one word. Good evidence for its other words says nothing against that,
    so each has a fusion of its own, and a hypothesis must pass them all."""

    SWAPPED = "swapped"  # a word stands for another
    UNSAID = "unsaid"  # a word was not said
    LEFT_OUT = "left out"  # more was said

    def key(self, use: Use) -> str:
        """Of its fusion, in a stored calibration."""
        return f"{use} {self}"
