"""Home Assistant's sentence templates, against hassil's own sampler and matcher."""

import clips
import pytest
import yaml
from hassil import Intents, recognize
from hassil.sample import sample_intents

from asr import GrammarError, Recognizer
from asr.grammar.kinds import grammar_graph
from asr.grammar.sentences import match, sample_sentences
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
    if not result:
        return None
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


def test_on_and_off_are_words_and_are_recognized_with_their_tags(write):
    path = write("intents: {Lights: {data: [{sentences: ['light[s] {state}']}]}}\nlists: {state: {values: [on, off]}}")
    result = Recognizer(grammar=path, judge="tags").recognize(clips.path("lights off"))
    assert (result.text, result.tags) == ("lights off", ["intent=Lights", "state=off"])


def one_block(sentence, block="", more=""):
    return f"intents: {{A: {{data: [{{sentences: ['{sentence}'], {block}}}]}}}}\n{more}"


def tags_of(graph, text):
    arcs = match(graph, text)
    return None if arcs is None else graph.tags(arcs)


NAMES = "lists: {name: {values: [{in: lamp, out: null, context: {domain: light}}, {in: fan, out: F}]}}"
SIZES = "lists: {size: {values: [{in: '[plain]', out: none}, large]}}"


@pytest.mark.parametrize(
    ("text", "sentences"),
    [
        (one_block("use {name}", "requires_context: {domain: null}", NAMES), ["use lamp"]),
        (one_block("use {name}", "excludes_context: {domain: light}", NAMES), ["use lamp", "use fan"]),
        (one_block("[big] [red] {name}", "required_keywords: [Red, fan]", NAMES), ["big lamp", "red lamp", "big fan"]),
        (
            one_block("use the {name}", more=f"{NAMES}\nskip_words: [please, for me]"),
            ["use please the lamp", "please use the for me fan please", "please"],
        ),
        (one_block("use [{name}]", "slots: {name: all, room: hall}", NAMES), ["use", "use fan"]),
        (one_block("wait {1..9:n}( |-)minute[s]"), ["wait 5 minutes", "wait 10 minutes"]),
        (one_block("wait [{1..9:n}]", "slots: {n: 1}"), ["wait", "wait 7"]),
        (one_block("use {name}s now", more=NAMES), ["use lamps now", "use lamp now"]),
        (one_block("a {size} tea", more=SIZES), ["a plain tea", "a large tea"]),
        (
            "intents:\n  A: {data: [&a {sentences: [go], slots: {x: y}}]}\n  B: {data: [{<<: *a, sentences: [stop]}]}",
            ["go", "stop"],
        ),
    ],
    ids=range(10),
)
def test_each_key_means_what_it_means_to_hassil(write, text, sentences):
    graph, intents = grammar_graph(write(text)), Intents.from_dict({"language": "en"} | yaml.safe_load(text))
    for sentence in sentences:
        ours = tags_of(graph, sentence)
        assert (ours and set(ours)) == tags_by_hassil(sentence, intents), sentence


def test_a_value_may_be_said_by_saying_nothing(write):
    assert tags_of(grammar_graph(write(one_block("a {size} tea", more=SIZES))), "a tea") == ["intent=A", "size=none"]


def test_the_stock_rules_and_lists_serve_where_a_file_has_none_of_that_name(write):
    text = one_block("<what_is> {color} <the>", more="expansion_rules: {the: that}")
    graph = grammar_graph(write(text))
    assert tags_of(graph, "what's red that") == ["intent=A", "color=red"]
    assert tags_of(graph, "what's red the") is None


def test_files_and_folders_are_merged(tmp_path, sayso):
    folder = tmp_path / "custom_sentences" / "en"
    (folder / "more").mkdir(parents=True)
    (folder / "a.yaml").write_text(one_block("<verb> {state}", more="lists: {state: {values: [on]}}"))
    (folder / "more" / "lists.yaml").write_text("lists: {state: {values: [off]}}")
    (folder / "responses.yaml").write_text("responses: {intents: {A: {default: done}}}")
    (folder / "empty.yaml").write_text("# nothing yet")
    (folder / ".a.yaml").write_text("an editor's [copy")
    (rules := tmp_path / "rules.yml").write_text("expansion_rules: {verb: lights}")
    recognizer = Recognizer(grammar=[folder, rules, folder / "a.yaml"])
    assert [recognizer.recognize(clips.path(f"lights {state}")).tags[1:] for state in ("on", "off")] == [
        ["state=on"],
        ["state=off"],
    ]
    printed = sayso("recognize", "--grammar", folder, "--grammar", rules, clips.path("lights off")).stdout
    assert "{state=off}" in printed


def test_what_cannot_be_merged_is_refused(tmp_path):
    (tmp_path / "a.yaml").write_text(one_block("go", more="language: en-GB"))
    (tmp_path / "b.yaml").write_text("language: de")
    with pytest.raises(GrammarError, match="b.yaml:1: the language is de, but at .*a.yaml:2 it is en-GB"):
        grammar_graph(tmp_path)
    with pytest.raises(GrammarError, match="menu.jsgf: only sentence templates are merged"):
        grammar_graph([tmp_path / "a.yaml", "menu.jsgf"])


def test_a_key_that_means_nothing_is_named(write):
    notices = []
    with listening(notices.append):
        grammar_graph(write(one_block("go", "\n  slot: {a: b}")))
    assert len(notices) == 1 and "sentences.yaml:2: `slot` means nothing here" in notices[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lists: {}", " .*under the key `intents`"),
        (one_block("(a"), "1: .*not valid"),
        ("intents: {A: {data: [{sentences: 'a b'}]}}", "1: `sentences` must be a list"),
        ("intents: {A: {}}", "1: the key 'data' is missing"),
        (one_block("<b>"), "1: .*<b> is not defined"),
        (one_block("<b>", more="expansion_rules: {b: 'x <b> y'}"), "1: .*refers to itself"),
        (one_block("{1..999999999:n}"), "1: .*over 200,000"),
        (one_block("(" + ";".join("abcdefghijklmnopqrst") + ")"), "1: .*may come in any order, not 20"),
        (one_block("a", "\n  slots: "), "2: `slots` must hold lines"),
        (one_block("a", "\n  slots: [b]"), "2: `slots` must hold lines"),
        (one_block("a", "\n  requires_context: "), "2: `requires_context` must hold lines"),
        (one_block("a", "\n  requires_context: [b]"), "2: `requires_context` must hold lines"),
        (one_block("a", more="language: [en]"), "2: `language` must hold text"),
        (one_block("a", more="skip_words: [[please]]"), "2: `skip_words` must hold text"),
        (one_block("a", more="skip_words: please"), "2: `skip_words` must be a list"),
        (one_block("a", more="lists: {room: {values: hall}}"), "2: `values` must be a list"),
        (one_block("a", more="lists: {n: {range: {from: 1, to: many}}}"), "2: `to` must be a whole number"),
        (one_block("a", more="B: {data: [{sentences: [b]}]}"), "2: `B` looks like an intent"),
    ],
    ids=range(18),
)
def test_mistakes_are_named_with_their_line(write, text, message):
    with pytest.raises(GrammarError, match=f"sentences.yaml:{message}"):
        grammar_graph(write(text))


@pytest.mark.parametrize("language", ["x" * 300, "../data/en"], ids=["long", "path"])
def test_the_language_is_never_taken_for_a_file_name(write, language):
    with pytest.raises(GrammarError, match="turn"):
        grammar_graph(write(one_block("<turn> on", more=f"language: {language}")))
    assert grammar_graph(write(one_block("<turn> on", more="language: en")))
