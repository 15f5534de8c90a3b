"""Every sentence that Assist understands in a home, as one word graph."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from hassil.expression import TextChunk
from hassil.intents import SlotList, TextSlotList, TextSlotValue

from asr import resources
from asr.errors import GrammarError
from asr.grammar.graph import WordGraph
from asr.grammar.templates.compiling import templates_graph
from asr.grammar.templates.layout import Text
from asr.grammar.templates.reading import Content, as_assist_has_them, bare
from asr.lexicon.context import spoken_tokens
from asr.notices import notice
from asr.serving.home.names import Home, Name

_NAME = "the home's sentences"
_GRAMMAR_SCALE = 2.5  # of its log probabilities, against the acoustic scores
_LIST_NAME = re.compile(r"\{@?([^{}:]+)")

CanSay = Callable[[str], object]  # whether a word has a pronunciation


class HomeGrammar(NamedTuple):
    """The graph, and how many names and sentence triggers are in it."""

    graph: WordGraph
    names: int
    triggers: int


def home_grammar(home: Home | None, own: Content, has_stock_sentences: bool, can_say: CanSay) -> HomeGrammar:
    """One name or trigger that cannot be heard must not cost all the others, so it is left out with a notice."""
    names = [name for name in home.names if _is_pronounceable(name, can_say)] if home else []
    triggers = [one for one in map(_as_intent, home.triggers) if _is_usable(one, can_say)] if home else []
    intents = as_assist_has_them([*triggers, own], _NAME, has_stock_sentences)
    graph = templates_graph(intents, _NAME, slot_lists(names), home.domains if home else None, usual_commands())
    if not graph.words:
        raise GrammarError("there is no sentence to listen for; give --grammar, or keep the stock sentences")
    scaled = replace(graph, weight=_GRAMMAR_SCALE * graph.weight, final=_GRAMMAR_SCALE * graph.final)
    return HomeGrammar(scaled, len(names), len(triggers))


def usual_commands() -> dict[str, float]:
    """Templates of the usual wordings, each with its weight."""
    lines = resources.USUAL_COMMANDS.read_text(encoding="utf-8").splitlines()
    rows = (line.split(maxsplit=1) for line in lines if not line.startswith("#"))
    return {template: float(weight) for weight, template in rows}


def slot_lists(names: Iterable[Name]) -> dict[str, SlotList]:
    """The names as lists of slot values. A name is plain text, whatever brackets it holds."""
    lists = {kind: TextSlotList(kind, []) for kind in ("name", "area", "floor")}
    for name in names:
        context = {"domain": name.domain, "device_class": name.device_class} if name.domain else None
        lists[name.list].values.append(TextSlotValue(TextChunk(name.said), name.meant, context))
    return dict(lists)


def _is_pronounceable(name: Name, can_say: CanSay) -> bool:
    if _all_can_be_said(spoken_tokens(name.said), can_say):
        return True
    notice(f"{name.said!r} cannot be pronounced, and is left out; give it an alias")
    return False


def _as_intent(trigger: str) -> Content:
    """Assist takes each list in a trigger for a wildcard."""
    wildcards = {name: {"wildcard": True} for name in _LIST_NAME.findall(trigger)}
    block = {"sentences": [Text(trigger, f"the trigger {trigger!r}")], "lists": wildcards}
    return {"intents": {trigger: {"data": [block]}}}


def _is_usable(trigger: Content, can_say: CanSay) -> bool:
    (text,) = trigger["intents"]
    try:
        words = templates_graph(bare(trigger), text).words
    except GrammarError as error:
        notice(f"{error}; it is left out")
        return False
    if words and not _all_can_be_said(words, can_say):
        notice(f"the trigger {text!r} cannot be pronounced, and is left out")
    return _all_can_be_said(words, can_say)


def _all_can_be_said(words: Sequence[str], can_say: CanSay) -> bool:
    return bool(words) and all(map(can_say, words))
