"""A list or grammar made ready for one model, with notices about how its words will be heard."""

from collections.abc import Iterable, Iterator, Mapping

from asr.acoustic.model import Acoustics, Model, SearchConfig
from asr.arrays import lazy
from asr.decoding.scores import Scores
from asr.errors import GrammarError
from asr.files import PathLike
from asr.grammar.graph import GARBAGE, WordGraph
from asr.grammar.word_list import list_graph
from asr.lexicon.dictionary import Dictionary
from asr.lexicon.lexicon import Lexicon, unpronounceable
from asr.lexicon.spelling import MOST_READINGS
from asr.search.shortlist import LookAhead
from asr.search.state_graph import StateGraph, compile_graph
from asr.search.viterbi import Pruning

_SHORTLIST = 100
_SHORTLIST_BEAM = 0.25  # as a share of the search's


class SearchSpace:
    """A grammar or short list is compiled once. A long list is compiled for each utterance, from its shortlist."""

    def __init__(self, words: WordGraph, said: Mapping[str, list[str]], acoustics: Acoustics, config: SearchConfig):
        self.words, self.config, self.guessed = words, config, dict[str, str]()
        self._said, self._acoustics = said, acoustics
        self._whole: LookAhead | StateGraph
        if len(words.entries) > _SHORTLIST and config.network_weight > 0:
            self._whole = LookAhead(words, self._variants(words), acoustics.phones)
        else:
            self._whole = self._compile(words)

    @lazy
    def notices(self) -> tuple[str, ...]:
        guesses = (f"{word!r} is in no dictionary; pronounced by rule as {how}" for word, how in self.guessed.items())
        return (*guesses, *_twin_notices(self.words, self._variants(self.words)))

    def graph_for(self, scores: Scores, pruning: Pruning) -> StateGraph | None:
        if isinstance(self._whole, StateGraph):
            return self._whole
        count, beam = max(_SHORTLIST, 2 * pruning.histories), _SHORTLIST_BEAM * pruning.beam
        short = self._whole.shortlist(scores.step_posteriors, self._acoustics.phone_priors, count, beam)
        return self._compile(short) if short else None

    def _compile(self, words: WordGraph) -> StateGraph:
        return compile_graph(words, self._variants(words), self._acoustics.triphones)

    def _variants(self, words: WordGraph) -> list[list[str]]:
        return [self._said[word] for word in words.words]


def word_graph(words: Iterable[str] | None, grammar: PathLike | None) -> WordGraph:
    if (words is None) == (grammar is None):
        raise GrammarError("give either a word list or a grammar")
    if grammar is not None:
        from asr.grammar.automaton import grammar_graph  # lists need no parsers

        graph = grammar_graph(grammar)
        if set(graph.words) <= {GARBAGE}:
            raise GrammarError(f"{grammar}: the grammar accepts no sentence")
        return graph
    if isinstance(words, str | bytes) or not isinstance(words, Iterable):
        raise GrammarError("words must be a list of entries, such as ['lights on', 'lights off']")
    return list_graph(words)


def build_search_space(words: WordGraph, model: Model, overrides: Dictionary | None = None) -> SearchSpace:
    lexicon, phones = Lexicon(model.units, model.dictionary, overrides), model.acoustics.phones
    # In sorted order, each look-up finds most of its way through the dictionary in the processor's cache.
    said = {
        word: list(phones.names[1:]) if word == GARBAGE else lexicon.pronounce(word) for word in sorted(words.words)
    }
    if not all(said.values()):
        raise unpronounceable([word for word in words.words if not said[word]])
    try:
        space = SearchSpace(words, said, model.acoustics, model.search)
    except KeyError:
        unknown = {word: set(" ".join(said[word]).split()) - phones.numbers.keys() for word in words.words}
        faults = [f"{word} ({' '.join(sorted(names))})" for word, names in unknown.items() if names]
        raise unpronounceable(faults, "the model lacks the sounds of") from None
    space.guessed = lexicon.guessed
    return space


def _twin_notices(words: WordGraph, said: list[list[str]]) -> Iterator[str]:
    if not words.entries:
        return
    # A list's graph is a tree whose arcs come parents first.
    sounds = {0: [""]}
    for source, target, word in zip(words.source.tolist(), words.target.tolist(), words.word.tolist(), strict=True):
        sounds[target] = [f"{before} {last}" for before in sounds[source] for last in said[word]][:MOST_READINGS]
    owners: dict[str, str] = {}
    for node, entry in words.entries.items():
        for sound in sounds[node]:
            if (first := owners.setdefault(sound, entry)) is not entry:
                yield f"{first!r} and {entry!r} can sound alike; then {first!r} is returned"
                break
