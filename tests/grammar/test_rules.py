import contextlib
import itertools
import re

import clips
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asr import GrammarError
from asr.grammar.kinds import grammar_graph
from asr.grammar.sentences import match, sample_sentences

JSGF = "#JSGF V1.0;\ngrammar test;\n"
ABNF = "#ABNF 1.0;\nlanguage en; root $a;\n"
XML = '<grammar xmlns="http://www.w3.org/2001/06/grammar" version="1.0" xml:lang="en" root="a">\n{}</grammar>'
DIGITS = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]


@pytest.fixture(scope="module")
def gram(write):
    return lambda text, name="test.gram", encoding="utf-8": write(name, text.encode(encoding))


def joined(parts, jsgf, abnf, xml, pattern):
    return tuple(form.format(*(part[i] for part in parts)) for i, form in enumerate((jsgf, abnf, xml, pattern)))


# The same random expansion in the three syntaxes and as a regular expression.
EXPANSIONS = st.recursive(
    st.sampled_from([("x", "x", "x", "x"), ("y", "y", "y", "y"), ("<NULL>", "$NULL", '<ruleref special="NULL"/>', "")]),
    lambda inner: st.builds(
        lambda parts, forms: joined(parts, *forms),
        st.tuples(inner, inner),
        st.sampled_from(
            [
                ("{} {}", "{} {}", "{} {}", "{}{}"),
                ("({} | {})", "({} | {})", "<one-of><item>{}</item><item>{}</item></one-of>", "({}|{})"),
                ("[{}]", "[{}]", '<item repeat="0-1">{}</item>', "({})?"),
                ("({})*", "({})<0->", '<item repeat="0-">{}</item>', "({})*"),
                ("({})+", "({})<1->", '<item repeat="1-">{}</item>', "({})+"),
                ("{0} {0} [{0}]", "({})<2-3>", '<item repeat="2-3">{}</item>', "({}){{2,3}}"),
            ]
        ),
    ),
    max_leaves=6,
)


@given(EXPANSIONS)
def test_all_three_forms_accept_what_a_regular_expression_does(gram, forms):
    texts = f"{JSGF}public <a> = {forms[0]};", f"{ABNF}$a = {forms[1]};", XML.format(f'<rule id="a">{forms[2]}</rule>')
    for graph in (grammar_graph(gram(text)) for text in texts):
        for words in itertools.chain.from_iterable(itertools.product("xy", repeat=n) for n in range(5)):
            assert (match(graph, " ".join(words)) is not None) == bool(re.fullmatch(forms[3], "".join(words)))


@settings(max_examples=300)
@given(
    st.sampled_from([JSGF + "public <a> = ", ABNF + "$a = ", XML.partition("{")[0] + '<rule id="a">']),
    st.lists(
        st.sampled_from([*'()[]{}|*+;=/"<>$!x0 ', "<a>", "$a", "/2/", "<1-2>", "$<", "<item>", "</item>", "<one-of>"])
    ),
    st.sampled_from([";", "</rule></grammar>"]),
)
def test_garbled_grammars_raise_only_our_error(gram, head, pieces, tail):
    with contextlib.suppress(GrammarError):
        graph = grammar_graph(gram(head + "".join(pieces) + tail))
        assert all(match(graph, sentence) is not None for sentence in sample_sentences(graph, 2))


def test_a_repeat_stays_inside_its_branch(gram):
    graph = grammar_graph(gram(JSGF + "public <a> = up* | down;"))
    assert match(graph, "up down") is None
    assert match(graph, "Up, up!") and match(graph, "down")


@pytest.mark.parametrize("weights", ["/10/ yes | /1/ no", "/0.91/ yes | /0.09/ no"])
def test_weights_are_relative(gram, weights):
    graph = grammar_graph(gram(f"{JSGF}public <a> = {weights};"))
    assert np.exp(graph.log_prior(match(graph, "yes"))) == pytest.approx(10 / 11, abs=0.002)


def test_tags_are_those_of_the_path_taken_in_order(gram):
    graph = grammar_graph(gram(JSGF + "public <a> = [please {polite}] (on {1} | off {exit(0\\})}) [now {soon}] {end};"))
    assert graph.tags(match(graph, "please off")) == ["polite", "exit(0})", "end"]
    assert graph.tags(match(graph, "on now")) == ["1", "soon", "end"]


def test_imports_right_recursion_and_a_declared_encoding(gram):
    gram("#JSGF V1.0 KOI8-R;\ngrammar my.words;\npublic <yes> = да; <hidden> = no;", "words.gram", "koi8-r")
    graph = grammar_graph(gram(JSGF + "import <my.words.*>;\npublic <a> = <yes> | very <b>; <b> = much <a>;"))
    assert match(graph, "very much very much да")
    assert match(graph, "very да") is None


def test_graphs_are_shared_not_expanded(gram):
    graph = grammar_graph(gram(f"{ABNF}$a = $d<10>; $d = {' | '.join(f'{word} {{{word}}}' for word in DIGITS)};"))
    assert len(graph.word) == 100
    assert graph.tags(match(graph, " ".join(DIGITS))) == DIGITS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (JSGF + "public <a> = (x | y;", r":3: unexpected ';'; is a \) missing"),
        (JSGF + "public <a> =\n<b>;", ":4: rule b is not defined"),
        (JSGF + "public <a> = x <a> y | z;", ":3: .*finite-state"),
        (JSGF + "public <a> = /-1/ x | y;", ":3: '-1' is not a valid weight"),
        (JSGF + "import <gone.*>; public <a> = x;", ":3: no such grammar file"),
        (JSGF + "public <a> = " + "[" * 3000 + "x" + "]" * 3000 + ";", "nested more than 100"),
        (ABNF + "mode dtmf; $a = 1;", ":3: DTMF"),
        (ABNF + "$a = $<https://example.com/a.gram>;", ":3: references to the network"),
        (ABNF + "$a = x<5000>;", "1000 at most"),
        pytest.param(ABNF + "$a = ((x<1000>)<1000>)<1000>;", "expands to over", marks=pytest.mark.slow),
        ('<!DOCTYPE g [<!ENTITY e "ee">]>' + XML.format('<rule id="a">&e;</rule>'), "entities"),
        ('<!DOCTYPE g [<!ENTITY e SYSTEM "words.gram">]>' + XML.format('<rule id="a">&e;</rule>'), "entities"),
        (XML.format('<rule id="a">\n<item>x</rule>'), ":3: not well-formed"),
        ("yes\nno\n", "use --words"),
        ("intents:\n  A:", "must end in .yaml"),
        ("#ABNF 1.0; language en; root $a; $a = x;", ":1: the first line is"),
        (XML.format('<rule id="a">\n<item repeats="0-1">x</item></rule>'), ":3: .*'repeats'; did you mean 'repeat'"),
        (XML.format('<rule id="a"><one-of repeat="2"><item>x</item></one-of></rule>'), ":2: <one-of> .* 'repeat'"),
        (XML.format('<rule id="a" scope="pubic">x</rule>'), ":2: .*not 'pubic'"),
        (XML.format('<rule id="a">x</rule> y'), "'y' stands outside any rule"),
        (XML.format('<rule id="a"><token>x <item>y</item></token></rule>'), ":2: <token> holds no other"),
        (XML.format('<rule id="a"><ruleref special="NULL">x</ruleref></rule>'), ":2: <ruleref> holds no text"),
    ],
    ids=range(22),
)
def test_a_mistake_gets_file_line_and_cause(gram, text, message):
    with pytest.raises(GrammarError, match="test.gram.*" + message):
        grammar_graph(gram(text))


def test_a_grammar_recognizes_with_tags_and_word_confidences(gram, lights):
    recognizer = lights.with_list(grammar=gram(JSGF + "public <a> = (lights (on {1} | off {0}) | stop {halt})+;"))
    result = recognizer.recognize(np.concatenate([clips.samples("lights off"), clips.samples("stop")]), clips.RATE)
    assert (result.text, result.tags) == ("lights off stop", ["0", "halt"])
    assert all(word.confidence >= result.confidence for word in result.words)
    assert not recognizer.recognize(clips.path("banana")).accepted


def test_garbage_absorbs_other_speech(gram, lights):
    recognizer = lights.with_list(grammar=gram(ABNF + "$a = $GARBAGE (door | window | music);"))
    assert recognizer.recognize(clips.path("open the window")).text == "window"
    assert not recognizer.recognize(clips.path("lights off")).accepted


def test_the_grammar_command(gram, sayso):
    path = gram(JSGF + "public <a> = lights (on {1} | off {0});")
    assert "lights off" in sayso("grammar", path).stdout
    assert sayso("grammar", path, "--accepts", "Lights on").stdout == "accepted  {1}\n"
    sayso("grammar", path, "--accepts", "lights", status=1)


@pytest.mark.parametrize(
    ("text", "said", "remark"),
    [
        ("#JSGF V1.0;\ngrammar g;;\npublic <a> = yes;;", "yes", "stray ;"),
        ("// mine\n/* too */\n#JSGF V1.0;\ngrammar g;\npublic <a> = yes;", "yes", None),
        ("#JSGF V1.0;\ngrammar g;\npublic <a> = <sil> yes <sil>;", "yes", "pauses are allowed"),
        ("#JSGF V1.0;\ngrammar g;\npublic <a> = <GARBAGE> yes; <GARBAGE> = um | er;", "um yes", None),
        ("#JSGF V1.0;\ngrammar g;\npublic <a> = yes; <b> = <gone>;", "yes", "gone is not defined"),
        (XML.format('<rule id="a"><item weight="2">yes</item></rule>'), "yes", "only inside <one-of>"),
        (XML.format('<rule id="a"><item repeat-prob="0.2">yes</item></rule>'), "yes", "only beside repeat"),
        (XML.format('<rule id="a" xmlns:v="urn:v" v:dynamic="1">yes</rule>'), "yes", "attribute dynamic is no part"),
        (XML.format('<rule id="a">yes <v:any xmlns:v="urn:v">no</v:any></rule>'), "yes", "<any> is no part"),
        (XML.format('<metadata><v:by xmlns:v="urn:v"/></metadata><rule id="a">yes</rule>'), "yes", None),
        (XML.format('<lexicon uri="my.pls"/><rule id="a">yes</rule>'), "yes", ":2: the lexicon"),
        (ABNF + "lexicon <my.pls>;\n$a = yes;", "yes", ":3: the lexicon"),
        ("#JSGF V1.0 JIS ja;\ngrammar g;\npublic <a> = はい;".encode("iso2022_jp"), "はい", None),
    ],
)
def test_grammars_that_other_recognizers_load(write, notices, text, said, remark):
    graph = grammar_graph(write("g.gram", text))
    assert match(graph, said) and not match(graph, "no " + said)
    assert remark in notices[0] if remark else notices == []


@pytest.mark.parametrize("space", [" ", "\N{NO-BREAK SPACE}", "&#9;"])
def test_a_space_in_a_namespace_is_refused(write, space):
    rule = f'<rule id="a" xmlns:v="urn:my{space}own{space}firm" v:dynamic="1">yes</rule>'
    with pytest.raises(GrammarError, match=r"g\.grxml:2: "):
        grammar_graph(write("g.grxml", XML.format(rule)))
