"""A home's grammar against hassil itself, both ways."""

import random
from dataclasses import replace

import pytest
import yaml
from hassil import Intents, TextSlotList, expression, recognize_all
from hassil.intents import RangeSlotList
from hassil.util import remove_punctuation
from home_assistant_intents import get_intents

from asr.grammar.kinds import grammar_graph
from asr.grammar.sentences import match, sample_sentences
from asr.grammar.templates.reading import read_templates
from asr.notices import listening
from asr.serving.home.grammar import home_grammar
from asr.serving.home.names import Home, Name

ODD_NAMES = ("Porch - Left", "Shed | Bench", "🎄 Tree", "Lamp (old)")
ENTITIES = dict.fromkeys(("Desk Lamp", *ODD_NAMES), "light") | {
    f"big {domain.replace('_', ' ')}": domain
    for domain in "switch fan cover lock climate media_player scene script sensor binary_sensor vacuum person".split()  # noqa: SIM905
}
PLACES = (Name("area", "Hall", "Hall"), Name("floor", "Upstairs", "Upstairs"))
NAMES = (*(Name("name", name, name, domain) for name, domain in ENTITIES.items()), *PLACES)
HOME = Home(NAMES, frozenset(ENTITIES.values()), ())
STOCK = Intents.from_dict(get_intents("en"))
LISTS = {  # as Assist makes them
    kind: TextSlotList.from_tuples(
        [(remove_punctuation(n.said).strip(), n.meant, {"domain": n.domain}) for n in NAMES if n.list == kind], False
    )
    for kind in ("name", "area", "floor")
}
for place in (*LISTS["area"].values, *LISTS["floor"].values):
    place.context = None


def graph_of(home=HOME, own=None, has_stock_sentences=True):
    return home_grammar(home, own or {}, has_stock_sentences, can_say=str.isascii if home is not HOME else bool).graph


@pytest.fixture(scope="module")
def graph():
    return graph_of()


def meanings(text):
    """Each that hassil finds, without the room that is spoken in."""
    for found in recognize_all(text, STOCK, LISTS, intent_context={"area": "here"}):
        values = ((e.name, f"{e.value:g}" if isinstance(e.value, float) else e.value) for e in found.entities_list)
        yield {f"intent={found.intent.name}", *(f"{name}={value}" for name, value in values)} - {"area=here"}


class Unsaid(Exception):
    """A template has a wildcard, or a list with no value that fits."""


def random_text(item, block, rng):
    match item:
        case expression.TextChunk():
            return item.text
        case expression.Alternative():
            return random_text(rng.choice(item.items), block, rng)
        case expression.Group():
            parts = rng.sample(item.items, len(item.items)) if isinstance(item, expression.Permutation) else item.items
            return "".join(random_text(part, block, rng) for part in parts)
        case expression.RuleReference():
            return random_text(STOCK.expansion_rules[item.rule_name].expression, block, rng)
    values = (STOCK.slot_lists | LISTS)[item.list_name]
    if isinstance(values, RangeSlotList):
        return f"{rng.choice(list(values.get_numbers())):g}"
    domains = item.list_name == "name" and block.requires_context.get("domain")
    fitting = [one for one in getattr(values, "values", ()) if not domains or one.context["domain"] in domains]
    if not fitting:
        raise Unsaid
    return random_text(rng.choice(fitting).text_in, block, rng)


def as_said(text):
    for sign, words in {"%": " percent", "°": " degrees", "-": " ", "0k": "0 k", "1/2": "half"}.items():
        text = text.replace(sign, words)
    return text


def test_each_stock_template_is_heard(graph):
    rng, texts = random.Random(0), []
    for block in (block for intent in STOCK.intents.values() for block in intent.data):
        for sentence in block.sentences:
            try:
                texts.append(random_text(sentence.expression, block, rng))
            except Unsaid:
                continue
    assert len(texts) > 650
    assert [text for text in texts[::2] if match(graph, as_said(text)) is None] == []


def test_what_is_heard_means_the_same_to_hassil(graph):
    sentences = sample_sentences(replace(graph, weight=graph.weight / 5, final=graph.final / 5), 200)  # rare ones too
    assert len(sentences) == 200
    for sentence in sentences:
        assert set(graph.tags(match(graph, sentence))) in list(meanings(sentence)), sentence


@pytest.mark.parametrize(
    "sentence",
    [
        "activate big scene",
        "run big script",
        "set the desk lamp to red",
        "set the temperature to 21.5 degrees",
        "turn the desk lamp off",
        "turn please the desk lamp off",
        "cancel all timers",
        "set a timer for 2 hours and 5 minutes",
        *(f"turn on {name}" for name in ODD_NAMES),
    ],
)
def test_a_transcript_is_written_so_that_hassil_matches_it(graph, sentence):
    arcs = match(graph, sentence)
    assert graph.text(arcs).lower() == sentence.lower()
    assert set(graph.tags(arcs)) in list(meanings(graph.text(arcs)))


def test_usual_wordings_are_likelier_than_rare_ones_and_skip_words(graph):
    usual, *others = ("turn off the desk lamp", "bring off our desk lamp", "desk lamp", "turn off i want the desk lamp")
    assert all(graph.log_prior(match(graph, other)) < graph.log_prior(match(graph, usual)) - 10 for other in others)


def test_all_the_stock_sentences_load_as_a_file(tmp_path):
    content = get_intents("en")
    content["lists"]["name"] = {"values": [{"in": "lamp", "context": {"domain": "light"}}]}
    (path := tmp_path / "stock.yaml").write_text(yaml.safe_dump(content))
    graph = grammar_graph(path)
    assert graph.tags(match(graph, "turn the lamp off")) == ["intent=HassTurnOff", "name=lamp"]


def test_own_sentences_and_triggers_join_the_stock_ones_and_win(tmp_path):
    sentences = ["paint it {color}", "<what_is> the tide", "cancel all timers", "feed {name}"]
    own = {"intents": {"Own": {"data": [{"sentences": sentences}]}}, "lists": {"color": {"values": ["mauve"]}}}
    (tmp_path / "own.yaml").write_text(yaml.safe_dump(own))
    names = (Name("name", "Lamp", "Lamp", "light"), Name("name", "日本", "日本", "light"))
    home, notices = Home(names, frozenset({"light"}), ("party [time]", "say {what}", "(broken", "日本")), []
    with listening(notices.append):
        graph = graph_of(home, read_templates([tmp_path / "own.yaml"]))
    for sentence in ("paint it red", "paint it mauve", "what's the tide", "cancel all timers", "feed lamp"):
        assert graph.tags(match(graph, sentence))[0] == "intent=Own"
    assert match(graph, "set the lamp to mauve") and match(graph, "party time")
    assert match(graph, "are any lights on") and not match(graph, "are any fans on")
    assert len(notices) == 4
    for notice, left_out in zip(
        notices, ("'日本' cannot", "{what} are skipped", "'(broken'", "'日本' cannot"), strict=True
    ):
        assert left_out in notice

    alone = graph_of(home, read_templates([tmp_path / "own.yaml"]), has_stock_sentences=False)
    assert match(alone, "paint it red") and match(alone, "party") and not match(alone, "turn on the lamp")
