import pytest

from asr.corpora.utterance import Utterance
from asr.lexicon.dictionary import Dictionary
from asr.training.data.units import choose_units


@pytest.mark.parametrize(
    ("texts", "dictionary", "units"),
    [
        (["yes", "zoom in"] * 3, None, "words"),
        (["the cat sat", "on a mat"], None, "english"),
        (["kissa istui", "matolla eilen"], None, "letters"),
        (["yes"] * 3, Dictionary.of([("yes", "j e s")]), "lexicon"),
    ],
)
def test_units_are_chosen_from_the_corpus(texts, dictionary, units):
    assert choose_units([Utterance(None, text) for text in texts], dictionary) == units
