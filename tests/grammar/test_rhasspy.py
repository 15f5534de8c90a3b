"""Rhasspy's `sentences.ini`. The meanings are those that its manual gives each piece of syntax."""

import re

import clips
import pytest
from corpus_files import lay_out

from asr import GrammarError, Recognizer
from asr.grammar.kinds import GrammarText, grammar_graph
from asr.grammar.list_file import read_word_list
from asr.grammar.sentences import match

SENTENCES = r"""
; What the flat understands
[Light]
state = (on | off){state}
lamp = (desk lamp | porch):lamp_1
    | ceiling
lights <state>
\[please] switch [the] <lamp>{name} <state>
[kindly] dim to (0..100,5){level!int} percent

[Heat]
# A rule of another intent
heating <Light.state> [in ($rooms){room!upper}] (:){domain:climate}
wake me on $rhasspy/days{day} at ($rhasspy/number,1,12){hour}
(warmer | hotter){change:up}
paint it ((pale:light | dark) (red | blue){hue} :paint){finish}

[Light]
blackout  # for films
"""
ROOMS = "[the:] (snug | playroom):den\n# none yet\nhall\n"


@pytest.fixture
def flat(tmp_path):
    lay_out(tmp_path, {"sentences.ini": SENTENCES, "slots/rooms": ROOMS})
    return tmp_path / "sentences.ini"


@pytest.mark.parametrize(
    ("said", "tags"),
    [
        ("lights off", "intent=Light, state=off"),
        ("please switch the desk lamp on", "intent=Light, name=lamp_1, state=on"),
        ("switch ceiling off", "intent=Light, name=ceiling, state=off"),
        ("kindly dim to 35 percent", "intent=Light, level=35"),
        ("blackout", "intent=Light"),
        ("heating on", "intent=Heat, state=on, domain=climate"),
        ("heating off in the playroom", "intent=Heat, state=off, room=DEN, domain=climate"),
        ("heating off in hall", "intent=Heat, state=off, room=HALL, domain=climate"),
        ("wake me on Friday at 12", "intent=Heat, day=Friday, hour=12"),
        ("hotter", "intent=Heat, change=up"),
        ("paint it pale blue", "intent=Heat, hue=blue, finish=light blue paint"),
        ("dim to 36 percent", None),
        ("heating off in the hall", None),
        ("switch lamp_1 on", None),
        ("on", None),
    ],
)
def test_sentences_and_their_tags(flat, notices, said, tags):
    graph = grammar_graph(flat)
    arcs = match(graph, said)
    assert (arcs and ", ".join(graph.tags(arcs))) == tags
    assert notices == []


def test_it_recognizes(flat):
    result = Recognizer(grammar=flat, judge="tags").recognize(clips.path("lights off"))
    assert (result.text, result.tags) == ("lights off", ["intent=Light", "state=off"])


@pytest.mark.parametrize(
    ("line", "remark"), [("lights:lamps on", ":2: `:lamps` is left unused"), ("lights (on){a!mine}", ":2: .*!mine")]
)
def test_what_is_left_unused_is_named(notices, line, remark):
    assert match(grammar_graph(GrammarText(f"[A]\n{line}")), "lights on")
    assert len(notices) == 1 and re.search(remark, notices[0])


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("turn (on | off", ":2: .*check its brackets"),
        ("x\nturn <way>", r":3: rule way is not defined in \[A\]"),
        ("a = x\na = y", ":3: rule a is already defined at .*:2"),
        ("a = x <a>\n<a>", ":2: a rule refers to itself"),
        ("(" * 500 + "x" + ")" * 500, ":2: .*nested too deep"),
        ("play $songs", ":2: .*slots.songs; slot programs are never run"),
        ("1..20000", ":2: the range"),
        ("9..1", ":2: the range"),
        ("(1..999 1..999 1..999){code}", ":2: expands to over"),
    ],
    ids=range(9),
)
def test_a_mistake_gets_file_line_and_cause(write, lines, message):
    with pytest.raises(GrammarError, match="sentences.ini" + message):
        grammar_graph(write("sentences.ini", f"[A]\n{lines}"))


def test_a_text_reads_no_slot_file(flat, monkeypatch):
    monkeypatch.chdir(flat.parent)
    with pytest.raises(GrammarError, match="given as text"):
        grammar_graph(GrammarText(SENTENCES))


@pytest.mark.parametrize(("name", "text"), [("sentences.ini", SENTENCES), ("a.yaml", "language: en\nintents:\n  A:")])
def test_it_is_not_misread_as_a_list(write, name, text):
    with pytest.raises(GrammarError, match="give it with --grammar"):
        read_word_list(write(name, text))
