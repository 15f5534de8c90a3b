import pytest

from asr.lexicon.dictionary_file import read_dictionary
from asr.training.data.units import build_vocabulary
from asr.training.recipe import UnitsRecipe


def test_cmudicts_punctuation_and_kaldis_silences_bring_no_phones(write, notices):
    lines = [",COMMA  K AA1 M AH0", ";SEMI-COLON  S EH1 M IY0", '"QUOTE  K W OW1 T', "#HASH  K AA1 M", "1,000  M AH0"]
    dictionary = read_dictionary(write("d.dict", "\n".join([*lines, "!SIL SIL", "<UNK> SPN", "#not a word"])))
    assert [word for word, _ in dictionary] == ['"quote', "#hash", ",comma", "1,000", ";semi-colon"]
    assert dictionary.non_speech == {"!sil", "<unk>"}
    phones = build_vocabulary({",comma"}, "lexicon", dictionary, UnitsRecipe()).phones
    assert phones.sounds == ["AA", "AH", "EH", "IY", "K", "M", "OW", "S", "T", "W"]
    assert len(notices) == 2


@pytest.mark.parametrize(
    "line",
    [
        "zork 0.99 0.12 1.0 1.0 Y EH1 S",
        "zork\t1\t0.12\t1\t1\tY EH1 S",
        "zork 1e-05 Y EH1 S",
        "zork Y_B EH1_I S_E #1",
        "zork [ZORK] Y EH1 S sp",
        '"zork","Y EH1 S"',
    ],
)
def test_numbers_and_markers_are_not_phones(write, line):
    assert list(read_dictionary(write("d.dict", line))) == [("zork", "Y EH1 S")]


@pytest.mark.parametrize(
    "text",
    [
        ";;; CMUdict\nNO  N OW\nNO(1)  N AA # rare\n",
        "no N OW\nno(2) N AA",
        "no\t1.0\tN OW\nno\t0.3\tN AA",
        "no,N OW\nno;N AA",
    ],
)
def test_dictionary_forms(write, text):
    assert read_dictionary(write("words.dict", text)).lookup("no") == ["N OW", "N AA"]
