"""Words learnt from recordings. Synthetic English stands in, under names that say nothing of its sounds."""

import functools
import json
from pathlib import Path

import clips
import numpy as np
import pytest
from clips import RATE
from hypothesis import given
from hypothesis import strategies as st
from test_streams import heard

from asr import Recognizer
from asr.grammar.automaton import expansion_graph
from asr.grammar.phrases import with_phrases_joined
from asr.grammar.rules import Choice, Repeat, Series, Tag, Words
from asr.lexicon.spelling import JOINER
from asr.search.warping import directions, match

NAMES = {"香蕉": "banana", "افتح النافذة": "open the window", "quelle heure": "what time is it"}


def enrol(sayso, folder, takes, *flags, status=0):
    rows = [{"audio": str(clips.DEMO / f"takes/{said.replace(' ', '-')}.ogg"), "text": name} for name, said in takes]
    (folder / "takes.jsonl").write_text("\n".join(map(json.dumps, rows)))
    return sayso("enrol", folder / "takes.jsonl", "--output", folder / "model", *flags, status=status).stderr


@pytest.fixture(scope="module")
def enrolled(sayso, tmp_path_factory):
    folder = tmp_path_factory.mktemp("enrolled")
    enrol(sayso, folder, [(name, f"{said} dev") for name, said in NAMES.items()])
    return folder / "model"


def test_enrolled_and_typed_entries_mix_and_other_speech_is_rejected(enrolled):
    recognizer = Recognizer([*NAMES, "lights on", "stop"], model=enrolled)
    said = [*NAMES.values(), "lights on", "stop", "play music", "volume three", "alpha"]
    expected = [*NAMES, "lights on", "stop", None, None, None]
    assert [recognizer.recognize(clips.path(text)).text for text in said] == expected
    assert [one.text for one in heard(recognizer.stream(), np.pad(clips.samples("banana"), RATE), 999)] == ["香蕉"]


def test_an_enrolled_phrase_in_a_grammar_keeps_its_words_and_tags(enrolled, tmp_path):
    rule = "play music (افتح النافذة {window} | 香蕉 {fruit})"
    (tmp_path / "g.jsgf").write_text(f"#JSGF V1.0; grammar g; public <a> = {rule};", encoding="utf-8")
    audio = np.concatenate([clips.samples("play music"), clips.samples("open the window")])
    result = Recognizer(grammar=tmp_path / "g.jsgf", model=enrolled).recognize(audio, RATE)
    assert (result.text, result.tags) == ("play music افتح النافذة", ["window"])


def test_enrolling_more_keeps_the_earlier_words_and_names_what_is_amiss(sayso, enrolled, tmp_path):
    takes = [
        ("tocar", "play music dev"),
        ("tocar", "play music test"),
        ("tocar", "alpha dev"),
        ("plátano", "banana dev"),
    ]
    printed = enrol(sayso, tmp_path, takes, "--model", enrolled)
    assert "alpha-dev.ogg: it disagrees" in printed and printed.count("disagree") == 1
    assert "'香蕉' and 'plátano' sound too alike" in printed and printed.count("too alike") == 1
    recognizer = Recognizer(["tocar", "quelle heure"], model=tmp_path / "model")
    said = [recognizer.recognize(clips.path(text)).text for text in ("play music", "what time is it", "alpha")]
    assert said == ["tocar", "quelle heure", None]


def test_a_model_that_cannot_enrol_says_so(sayso, tmp_path):
    old = Path(__file__).parent / "stored/format-1"
    assert "format 1" in enrol(sayso, tmp_path, [("x", "banana dev")], "--model", old, status=2)


@given(st.integers(1, 6), st.integers(1, 6))
def test_warping_finds_the_cheapest_of_all_ways(rows, columns):
    first, second = (
        directions(np.random.default_rng([rows, columns, n]).normal(size=(n, 3))) for n in (rows, columns + 1)
    )
    costs = 1 - first @ second.T

    @functools.cache
    def cheapest(i, j):
        if i < 0 or j < 0:
            return 0 if i == j else np.inf
        return costs[i, j] + min(cheapest(i - 1, j), cheapest(i, j - 1), cheapest(i - 1, j - 1) + costs[i, j])

    found = match(first, second)
    assert found.distance == pytest.approx(cheapest(rows - 1, columns) / sum(costs.shape) / costs.mean(), rel=1e-4)
    steps = np.diff(found.path, axis=0, prepend=[[-1, -1]]).sum(axis=1)
    assert steps @ costs[tuple(found.path.T)] == pytest.approx(cheapest(rows - 1, columns), rel=1e-4)


def sentences(graph, longest):
    found, paths = set(), [[]]
    while paths:
        path = paths.pop()
        if len(graph.text(path).split()) <= longest:
            if graph.final[graph.end(path)] > -np.inf:
                found.add((graph.text(path), tuple(graph.tags(path))))
            paths += [[*path, arc] for arc in np.flatnonzero(graph.source == graph.end(path))]
    return found


WORDS = st.sampled_from("abc").map(Words)
EXPANSIONS = st.recursive(
    WORDS,
    lambda inner: (
        st.lists(inner, min_size=2, max_size=3).map(lambda parts: Series(tuple(parts)))
        | st.lists(inner, min_size=2, max_size=2).map(lambda parts: Choice(tuple((1.0, part) for part in parts)))
        | inner.map(lambda part: Series((part, Tag("t"))))
        | inner.map(lambda part: Repeat(part, 1, None))
    ),
    max_leaves=6,
)


@given(EXPANSIONS, EXPANSIONS)
def test_joining_phrases_changes_no_sentence_and_no_tag(before, after):
    graph = expansion_graph(Series((before, Words("a b"), after)))
    joined = with_phrases_joined(graph, [JOINER.join("ab"), JOINER.join("bca")])
    assert any(JOINER in word for word in joined.words)
    assert sentences(joined, 6) == sentences(graph, 6)
