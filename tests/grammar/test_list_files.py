import unicodedata

import pytest

from asr import SaysoError
from asr.grammar.list_file import read_word_list

ENTRIES = ["yes", "no", "null", "007", "café au lait"]
PLAIN = "\n".join(ENTRIES)


@pytest.mark.parametrize(
    ("line", "entries", "remark"),
    [
        ("stop /1e-20/", ["stop"], "thresholds are not needed"),
        ("oh mighty computer/1.0/", ["oh mighty computer"], "thresholds are not needed"),
        ("yes # confirm", ["yes"], "comment"),
        ("1. yes", ["yes"], "number or bullet"),
        ("- yes", ["yes"], "number or bullet"),
        ("yes|no", ["yes", "no"], "alternatives"),
        ("yes [please]", ["yes", "yes please"], "optional"),
        ("turn (on | off) timer[s]", [f"turn {a} timer{b}" for a in ("on", "off") for b in ("", "s")], "optional"),
        ("yes, no, stop", ["yes, no, stop"], "one entry on each line"),
        ("yes\t12", ["yes"], "tab"),
        ("```", [], "nothing to say"),
        ("[unk]", [], "rejects other speech"),
    ],
)
def test_a_line_that_is_not_simply_an_entry(write, notices, line, entries, remark):
    assert read_word_list(write("list.txt", f"go\n{line}\n")) == ["go", *entries]
    assert len(notices) == 1 and f"list.txt:2: {line!r}" in notices[0] and remark in notices[0]


def test_signs_and_numbers_are_not_taken_for_markup(write, notices):
    entries = ["press #", "#1 hit", "*", "1.5 liters", "May 2, 1965", "-5", "C#", "press # 5"]
    assert read_word_list(write("list.txt", "\n".join(entries))) == entries
    assert notices == []


@pytest.mark.parametrize(
    ("name", "text", "entries"),
    [
        ("l.csv", "call\ntext\nstop\nplay music", ["call", "text", "stop", "play music"]),
        ("l.csv", "action,phrase\nlights_on,let there be light", ["let there be light"]),
        ("l.csv", ",phrase\n,yes\n,no", ["yes", "no"]),
        ("l.csv", ",yes\n,no", ["yes", "no"]),
        ("l.csv", "1,yes\n2,no", ["yes", "no"]),
        ("l.csv", 'phrase,note\n"lights\non",x\nstop,"a\nb"', ["lights on", "stop"]),
        ("l.csv", "yes, please\n1,000 dollars", ["yes, please", "1,000 dollars"]),
        ("l.csv", "1,000 dollars\n2,500 dollars", ["1,000 dollars", "2,500 dollars"]),
        ("l.csv", "stop\nyes,please\ngo; now\nno", ["stop", "yes,please", "go; now", "no"]),
        ("l.csv", "Phrase\nyes,please\nno,thanks", ["yes,please", "no,thanks"]),
        ("l.csv", '"yes, please"\nno, thanks', ["yes, please", "no, thanks"]),
        ("l.csv", "yes, 1\nno, 0.5", ["yes", "no"]),
        ("l.csv", "1, yes\n2, no", ["yes", "no"]),
        ("l.csv", "My list\nyes,agree\nno,refuse", ["My list", "yes", "no"]),
        ("l.csv", "yes, please;a\nno, thanks;b", ["yes, please", "no, thanks"]),
        ("l.csv", "Details,Details\nphrase,count\nyes,1", ["yes"]),
        ("l.csv", "stop\nyes,please\ngo", ["stop", "yes,please", "go"]),
        ("l.csv", 'stop\n"yes, please",agree\ngo', ["stop", "yes, please", "go"]),
        ("l.csv", "call,1\nword,2\nstop,3", ["call", "word", "stop"]),
        ("l.tsv", "id\tname\n7\tAnn Lee", ["Ann Lee"]),
        ("l.txt", "yes, no, stop", ["yes", "no", "stop"]),
        ("l.json", '["yes", "no", "[unk]"]', ["yes", "no"]),
    ],
)
def test_lists_as_tables(write, name, text, entries):
    assert read_word_list(write(name, text)) == entries


def test_unused_columns_are_named(write, notices):
    assert read_word_list(write("l.csv", "note,phrase\nx,yes,please")) == ["yes"]
    assert notices[0].endswith("the columns 'note', 3 are left unused")


@pytest.mark.parametrize("content", [b"yes\0\nno\nstop\n", b"go\nno\0\nstop\n\n"])
def test_a_stray_nul_is_named(write, content):
    with pytest.raises(SaysoError, match=r"list.txt:\d: .*0x00"):
        read_word_list(write("list.txt", content))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("list.txt", "# mine\n\n  " + " \n\t\n".join(ENTRIES)),
        ("list.txt", unicodedata.normalize("NFD", PLAIN)),
        ("list.txt", "".join(f'"{entry}"\t\t\n' for entry in ENTRIES)),
        ("list.CSV", "My list;\nWord;Count\n;\n" + "".join(f"{entry};1,5\n" for entry in ENTRIES)),
        ("list.csv", "sep=,\n" + "".join(f'"{entry}",1\n' for entry in ENTRIES)),
    ],
)
def test_lists_saved_other_ways(write, name, text):
    assert read_word_list(write(name, text)) == ENTRIES
