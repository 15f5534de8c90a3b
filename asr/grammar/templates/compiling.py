"""Sentence templates as a word graph.

Written out, the stock templates of a small home are billions of sentences. So each list stands in them as one word,
the graph of that skeleton is made minimal, and only then do the lists take their places.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path

from hassil.intents import IntentData, Intents, SlotList
from hassil.parse_expression import parse_sentence

from asr.errors import GrammarError
from asr.grammar.automaton import expansion_graph
from asr.grammar.determinizing import WEIGHT_ONLY, minimal_graph
from asr.grammar.graph import Tags, WordGraph
from asr.grammar.rewriting import holding_any, substituted, with_loops
from asr.grammar.rules import Choice, Document, Expansion, Series, Token, Words, one_of
from asr.grammar.templates.converting import Converter, WordClasses
from asr.grammar.templates.layout import Text
from asr.grammar.templates.reading import explaining
from asr.grammar.templates.scope import Scope
from asr.notices import notice

_STOCK_WEIGHT = 0.02  # of a block
_SKIP_WORD = "<a skip word>"
_SKIP_WORD_AT_AN_END = 0.1  # its probability
_SKIP_WORD_INSIDE = 0.001


def templates_graph(
    intents: Intents,
    name: str,
    home_lists: Mapping[str, SlotList] | None = None,
    domains: Collection[str] | None = None,
    usual: Mapping[str, float] | None = None,
) -> WordGraph:
    """The word graph of the templates that errors call `name`. Its tags are `intent=NAME` and then `SLOT=VALUE`.

    `home_lists` replace the lists of the same names. Given `domains`, stock sentences about others are left out.
    `usual` templates add their weights to the sentences that they match. A user's block of sentences has the weight 1.
    """
    document = Document(Path(name), "templates")
    blocks = [
        _Block(document, intent, data, Scope(intents, data, home_lists or {}))
        for intent, own in intents.intents.items()
        for data in own.data
    ]
    blocks = [block for block in blocks if domains is None or block.is_of_use_with(domains)]
    blocks.sort(key=lambda block: block.is_stock)  # where two meanings have the same words, the first wins
    endings = {tags: f"<{number} meaning>" for number, tags in enumerate(dict.fromkeys(b.tags for b in blocks))}
    wording_matters = len(endings) > 1  # with one meaning, only the slots decide anything
    classes = WordClasses()
    options = [
        (block.weight, Series((block.skeleton(classes, wording_matters), Token(endings[block.tags]))))
        for block in blocks
    ]
    converter = Converter(document, Scope(intents, IntentData([]), home_lists or {}), classes)
    for template, weight in (usual or {}).items():
        options.append((weight, Series((converter.convert(parse_sentence(template).expression), Token(WEIGHT_ONLY)))))
    for message in dict.fromkeys(message for block in blocks for message in block.notices()):
        notice(message)

    sentences = expansion_graph(Choice(tuple(options)), document)
    skip_words = expansion_graph(one_of(map(Words, dict.fromkeys(intents.skip_words))), document)
    try:
        graph = minimal_graph(sentences, {word: tags for tags, word in endings.items()})
        if wording_matters:
            graph = _with_all_words_tagged(graph)
        if graph.words and skip_words.words:
            graph = with_loops(graph, _SKIP_WORD, _SKIP_WORD_INSIDE, _SKIP_WORD_AT_AN_END)
        return replace(substituted(graph, classes.graphs | {_SKIP_WORD: skip_words}), has_default_tags=True)
    except GrammarError as error:
        raise GrammarError(f"{name}: {error}") from None


class _Block:
    """The sentences of an intent that share their slots, context, and perhaps lists and rules of their own."""

    def __init__(self, document: Document, intent: str, data: IntentData, scope: Scope) -> None:
        slots = (f"{slot}={value}" for slot, value in data.slots.items() if value is not None)
        self.tags: Tags = (f"intent={intent}", *slots)
        self.is_stock = not any(isinstance(sentence, Text) for sentence in data.sentence_texts)
        self.weight = _STOCK_WEIGHT if self.is_stock else 1.0
        self._document = document
        self._data = data
        self._scope = scope

    def is_of_use_with(self, domains: Collection[str]) -> bool:
        domain = self._data.slots.get("domain")
        return not self.is_stock or domain is None or domain in domains

    def skeleton(self, classes: WordClasses, wording_matters: bool) -> Expansion:
        """Its sentences with a class for each list. Where that cannot be, the whole block is one class."""
        converter = Converter(self._document, self._scope, classes)
        sentences = self._sentences(converter)
        if not (converter.has_an_empty_value or self._data.required_keywords):
            return sentences
        graph = expansion_graph(self._sentences(Converter(self._document, self._scope)), self._document)
        if self._data.required_keywords:
            graph = holding_any(graph, self._data.required_keywords)
        word = classes.word(self, lambda: _with_all_words_tagged(graph) if wording_matters else graph)
        return one_of([Token(word)] if graph.words else [])

    def notices(self) -> list[str]:
        unheard = {} if self.is_stock else self._scope.unheard
        where = self._where(next(iter(self._data.sentence_texts), ""))
        return [f"{where}: sentences with {{{name}}} are skipped: the list {cause}" for name, cause in unheard.items()]

    def _sentences(self, converter: Converter) -> Expansion:
        converted = []
        for sentence in self._data.sentence_texts:
            with explaining(self._where(sentence)):
                converted.append(converter.convert(parse_sentence(sentence).expression))
        return one_of(converted)

    def _where(self, sentence: str) -> str:
        return sentence.where if isinstance(sentence, Text) else str(self._document.path)


def _with_all_words_tagged(graph: WordGraph) -> WordGraph:
    return replace(graph, tagged_arcs=frozenset(range(len(graph.word))))
