"""The kinds of hypothesis that are calibrated apart."""

from enum import StrEnum


class Use(StrEnum):
    """A kind of hypothesis. A confidence is true only for trials like those that it was fitted on, so each kind has a
    fusion of its own. The values are keys of stored calibrations."""

    ENTRY = "entry"  # of a list
    SENTENCE = "sentence"  # of a grammar
    KEYWORD = "keyword"  # a sentence with garbage, whose words are picked from much other speech
    WORD = "word"  # one word of any of those
    SPOT = "spot"  # a phrase found in running speech
    ENROLLED = "enrolled"  # a word that has a template
