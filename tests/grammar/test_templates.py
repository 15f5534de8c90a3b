"""Home Assistant's sentence templates, against hassil's own sampler and matcher."""

import random

import clips
import pytest
import yaml
from hassil import Intents, TextSlotList, recognize
from hassil.sample import sample_intents
from home_assistant_intents import get_speech_to_phrase_intents

from asr import GrammarError, Recognizer
from asr.grammar.kinds import grammar_graph
from asr.grammar.sentences import match, sample_sentences
from asr.grammar.templates.compiling import templates_graph
from asr.notices import listening

TEMPLATES = """
language: en
intents:
  Switch:
    data:
      - sentences: ["<turn> [the ]{name}[s] {state}", "({state};{name}) now"]
        slots: {kind: quick}
        requires_context: {domain: light}
  Timer:
    data:
      - sentences: ["(start|set) timer[s] for {amount:minutes}", "dim to {level}[%| percent]", "note {any}"]
        lists:
          level: {range: {from: 5, to: 15, step: 5, multiplier: 0.1}}
expansion_rules:
  turn: "(turn|switch)"
lists:
  state: {values: ["on", {in: "(off|out)", out: "off"}]}
  name:
    values:
      - {in: "desk lamp", out: desk, context: {domain: light}}
      - {in: "fan", out: fan, context: {domain: fan}}
  amount: {range: {from: -2, to: 1500}}
  any: {wildcard: true}
"""


@pytest.fixture(scope="module")
def write(tmp_path_factory):
    path = tmp_path_factory.mktemp("templates") / "sentences.yaml"

    def write(text):
        path.write_text(text)
        return path

    return write


def tags_by_hassil(text, intents, **context):
    result = recognize(text, intents, intent_context=context)
    values = ((e.name, f"{e.value:g}" if isinstance(e.value, float) else e.value) for e in result.entities_list)
    return {f"intent={result.intent.name}", *(f"{name}={value}" for name, value in values)}


def test_what_we_accept_hassil_understands_in_the_same_way(write):
    graph, intents = grammar_graph(write(TEMPLATES)), Intents.from_dict(yaml.safe_load(TEMPLATES))
    sentences = sample_sentences(graph, 250)
    assert len(sentences) == 250
    for sentence in sentences:
        assert set(graph.tags(match(graph, sentence))) == tags_by_hassil(sentence, intents), sentence


def test_what_hassil_generates_we_accept(write):
    content = yaml.safe_load(TEMPLATES)
    del content["lists"]["name"]["values"][1]  # the sampler takes no notice of context
    content["intents"]["Timer"]["data"][0]["sentences"][1:] = []
    content["lists"]["amount"]["range"] |= {"digits": False, "step": 37}
    graph = grammar_graph(write(yaml.safe_dump(content)))
    sentences = [text for _, text in sample_intents(Intents.from_dict(content), language="en", expand_ranges=True)]
    assert len(sentences) > 100
    assert [text for text in sentences if match(graph, text.replace("-", " ")) is None] == []
    assert match(graph, "turn fan on") is None and match(graph, "set timer for two") is None


def test_a_range_is_shared_and_a_wildcard_is_named(write):
    notices = []
    with listening(notices.append):
        graph = grammar_graph(write(TEMPLATES))
    assert len(graph.word) < 400
    assert len(notices) == 1 and "{any} are skipped" in notices[0]


def test_the_built_in_sentences():
    intents = Intents.from_dict(get_speech_to_phrase_intents("en"))
    nothing_named = {kind: TextSlotList(kind, []) for kind in ("name", "area", "floor")}
    graph = templates_graph({"built in": intents}, nothing_named)
    for sentence in random.Random(0).sample(sample_sentences(graph, 300), 60):
        assert recognize(sentence, intents, slot_lists=nothing_named, intent_context={"area": "hall"}), sentence


def test_on_and_off_are_words_and_are_recognized_with_their_tags(write):
    path = write("intents: {Lights: {data: [{sentences: ['light[s] {state}']}]}}\nlists: {state: {values: [on, off]}}")
    result = Recognizer(grammar=path, judge="tags").recognize(clips.path("lights off"))
    assert (result.text, result.tags) == ("lights off", ["intent=Lights", "state=off"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lists: {}", "under the key `intents`"),
        ("intents: {A: {data: [{sentences: ['(a']}]}}", "not valid"),
        ("intents: {A: {data: [{sentences: 'a b'}]}}", "must be a list"),
        ("intents: {A: {}}", "'data' is missing"),
        ("intents: {A: {data: [{sentences: ['<b>']}]}}", "<b> is not defined"),
        ("intents: {A: {data: [{sentences: ['<b>']}]}}\nexpansion_rules: {b: 'x <b> y'}", "refers to itself"),
        ("intents: {A: {data: [{sentences: ['{1..999999999:n}']}]}}", "over 200,000"),
    ],
)
def test_mistakes_are_named(write, text, message):
    with pytest.raises(GrammarError, match=f"sentences.yaml: .*{message}"):
        grammar_graph(write(text))
