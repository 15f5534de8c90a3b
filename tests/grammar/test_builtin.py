"""VoiceXML's built-in grammars, against values worked out by hand, by num2words and by the calendar."""

import datetime
import random
from functools import cache

import clips
import pytest
from clips import RATE, VOICES
from num2words import num2words

from asr import GrammarError, Recognizer
from asr.grammar.kinds import GrammarText, grammar_graph
from asr.grammar.sentences import match

VALUES = {
    "boolean": {"yeah": "true", "that's right": "true", "no thanks": "false", "i don't know": None, "yes no": None},
    "digits": {"double five oh": "550", "triple oh one": "0001", "zero": "0", "twenty": None},
    "grammar/digits?length=3": {"one double two": "122", "one two": None, "one triple two": None},
    "digits?minlength=2;maxlength=3": {"one": None, "one two": "12", "one two six": "126", "one two six six": None},
    "number": {"minus five point oh three": "-5.03", "a hundred and one": "101", "twelve hundred": "1200"}
    | {"point five": "0.5", "plus a thousand": "+1000", "two and a half": "2.5", "a": None},
    "currency": {"twelve dollars and five cents": "USD12.05", "a dollar fifty": "USD1.50", "ten euros": "EUR10.00"}
    | {"three euros twenty cents": "EUR3.20", "fifty pence": "GBP0.50", "nine ninety nine": "9.99", "forty": "40.00"},
    "date": {"the third of may": "????0503", "may ninth sixty two": "??620509", "june twenty twenty": "202006??"}
    | {"the twenty first": "??????21", "march": "????03??", "ten thirty one nineteen oh five": "19051031"}
    | {"may nineteen sixty": "196005??", "february thirtieth": None, "april thirty first": None},
    "time": {"three thirty p.m.": "0330p", "seven": "0700?", "twelve oh five a.m.": "1205a", "noon": "1200p"}
    | {"quarter to one in the afternoon": "1245p", "ten to midnight": "1150p", "half past six": "0630?"}
    | {"nineteen forty five": "1945h", "oh nine hundred hours": "0900h", "two at night": "0200a", "three sixty": None},
    "phone": {"eight hundred five five five twelve thirty four extension seven eight nine": "8005551234x789"}
    | {"area code four one two double two one oh oh oh one": "4122210001", "four one": None},
}
graph_of = cache(grammar_graph)


def value(kind, text):
    graph = graph_of(f"builtin:{kind}")
    arcs = match(graph, text.replace("-", " "))
    return None if arcs is None else graph.tags(arcs)


@pytest.mark.parametrize("kind", VALUES)
def test_what_people_say_has_its_value(kind):
    assert {text: value(kind, text) for text in VALUES[kind]} == {
        text: expected and [expected] for text, expected in VALUES[kind].items()
    }


def test_numbers_as_num2words_says_them():
    rng = random.Random(0)
    for number in (rng.randrange(10 ** rng.randint(1, 11)) * 10 ** rng.randint(0, 1) for _ in range(150)):
        assert value("number", num2words(number)) == [str(number)]


def test_days_of_the_calendar_in_either_order():
    for days in range(0, 40_000, 263):
        date = datetime.date(1920, 2, 29) + datetime.timedelta(days)
        day, year = num2words(date.day, to="ordinal"), num2words(date.year, to="year")
        for text in (f"{date:%B} {day} {year}", f"the {day} of {date:%B} {year}"):
            assert value("date", text) == [f"{date:%Y%m%d}"], text


@pytest.mark.parametrize(
    "text",
    [
        "#JSGF V1.0; grammar g; public <a> = from {from} <builtin:digits?length=2> to <builtin:time>;",
        "#ABNF 1.0;\nlanguage en; root $a; $a = from {from} $<builtin:digits?length=2> to $<builtin:grammar/time>;",
        '<grammar xmlns="http://www.w3.org/2001/06/grammar" version="1.0" xml:lang="en" root="a"><rule id="a">from '
        '<tag>from</tag><ruleref uri="builtin:digits?length=2"/> to <ruleref uri="builtin:time"/></rule></grammar>',
    ],
    ids=["jsgf", "abnf", "xml"],
)
def test_a_grammar_may_refer_to_them(text):
    graph = grammar_graph(GrammarText(text))
    assert graph.tags(match(graph, "from double six to noon")) == ["from", "66", "1200p"]


@pytest.mark.parametrize(
    ("uri", "message"),
    [
        ("dates", "unknown built-in grammar"),
        ("dtmf/digits", "DTMF"),
        ("digits?size=3", "'size' is no parameter"),
        ("digits?length=3&minlength=2", "join parameters with"),
        ("digits?length=3;minlength=4", "no number of digits"),
        ("digits?length=0", "no number of digits"),
        ("digits?maxlength=1000", "40 at most"),
    ],
)
def test_mistakes_are_named(uri, message):
    with pytest.raises(GrammarError, match=message):
        grammar_graph(f"builtin:{uri}")


@pytest.mark.parametrize("voice", VOICES)
def test_the_value_is_heard_and_the_alternatives_have_other_values(voice):
    recognizer = Recognizer(grammar="builtin:digits?length=7")
    result = recognizer.recognize(clips.take("four one two six eight five three", voice), RATE, nbest=4)
    assert result.accepted and result.tags == result.alternatives[0].tags == ["4126853"]
    assert len({other.tags[0] for other in result.alternatives}) == 4
    assert recognizer.with_list(["yes", "no"]).recognize(clips.take("yes", voice), RATE).text == "yes"


def test_a_grammar_as_text_names_no_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "other.jsgf").write_text("#JSGF V1.0; grammar other; public <a> = stop;")
    with pytest.raises(GrammarError, match="grammar_text:1: .*cannot use other"):
        Recognizer(grammar_text="#JSGF V1.0; grammar g; import <other.a>; public <b> = <a>;")
    templates = "intents: {Stop: {data: [{sentences: [stop]}]}}"
    assert Recognizer(grammar_text=templates).recognize(clips.path("stop")).tags == ["intent=Stop"]
