"""A list or grammar made ready for one model, with notices about how its words will be heard."""

from collections.abc import Iterator, Mapping

from asr.acoustic.model import Acoustics, Model, SearchConfig
from asr.arrays import Array, lazy
from asr.decoding.scores import Scores
from asr.grammar.graph import GARBAGE, WordGraph
from asr.grammar.phrases import name_of, with_phrases_joined
from asr.lexicon.context import as_typed
from asr.lexicon.dictionary import Dictionary
from asr.lexicon.lexicon import Lexicon, unpronounceable
from asr.search.histories import WordEffects
from asr.search.shortlist import LookAhead
from asr.search.state_graph import StateGraph, compile_graph
from asr.search.viterbi import Pruning
from confidence.cues import WIDEST_MARGIN

_CANDIDATES = 4
_ENROLLED_CANDIDATES = 12  # their phones are rough, so their templates need more to choose from
_MOST_COMPARED = 8  # of an entry's pronunciations, in the search for twins
_LONGEST_WHOLE_LIST = 100
_SHORTLIST_BEAM = 0.25  # as a share of the search's


class SearchSpace:
    """A grammar or short list is compiled once. A long list is compiled for each utterance, from its shortlist."""

    def __init__(
        self,
        words: WordGraph,
        said: Mapping[str, list[str]],
        acoustics: Acoustics,
        config: SearchConfig,
        by_tags: bool = False,
        enrolled: Mapping[str, Array] = {},
    ) -> None:
        self.words = words
        self.said = said
        self.config = config
        self.by_tags = by_tags
        self.phones = acoustics.phones
        self.enrolled = enrolled  # all of the model's templates, by name
        self.templates = {
            word: enrolled[name_of(word)] for word in words.words if enrolled and name_of(word) in enrolled
        }
        self.pruning = Pruning(config.beam, config.max_active, _CANDIDATES, WIDEST_MARGIN)
        if self.templates:
            self.pruning = Pruning(config.beam, config.max_active, _ENROLLED_CANDIDATES)
        self.guessed: dict[str, str] = {}
        self.acoustics = acoustics
        # A model that has a network and gives it no weight asks for the search of the papers, over every entry.
        may_look_ahead = config.network_weight > 0 or not acoustics.network
        looks_ahead = may_look_ahead and len(words.entries) > _LONGEST_WHOLE_LIST
        self._look_ahead = LookAhead(words, self.variants(words), self.phones) if looks_ahead else None
        self.whole = None if looks_ahead else self.compile(words)
        is_large = self.whole is not None and len(self.whole.states) > config.max_active
        self.tries_narrowly = is_large and config.network_weight > 0 and acoustics.network is not None

    @lazy
    def notices(self) -> tuple[str, ...]:
        guesses = (f"{word!r} is in no dictionary; pronounced by rule as {how}" for word, how in self.guessed.items())
        return (*guesses, *_twin_notices(self.words, self.variants(self.words)))

    def graph_for(self, scores: Scores, pruning: Pruning) -> StateGraph | None:
        if not self._look_ahead:
            return self.whole
        # The monophones rank entries less surely than the network does.
        size = self.config.shortlist if self.acoustics.network else max(self.config.shortlist, _LONGEST_WHOLE_LIST)
        count, beam = max(size, 2 * pruning.histories), _SHORTLIST_BEAM * pruning.beam
        short = self._look_ahead.shortlist(scores.step_posteriors, self.acoustics.phone_priors, count, beam)
        return self.compile(short) if short else None

    def effects_in(self, graph: StateGraph) -> WordEffects:
        return self._effects if graph is self.whole else WordEffects.of(graph.words, self.config.word_penalty)

    def variants(self, words: WordGraph) -> list[list[str]]:
        return [self.said[word] for word in words.words]

    @lazy
    def _effects(self) -> WordEffects:
        return WordEffects.of(self.words, self.config.word_penalty, self.by_tags)

    def compile(self, words: WordGraph) -> StateGraph:
        return compile_graph(words, self.variants(words), self.acoustics.triphones)


def build_search_space(
    words: WordGraph, model: Model, overrides: Dictionary | None = None, by_tags: bool = False
) -> SearchSpace:
    lexicon, phones = Lexicon(model.units, model.dictionary, overrides), model.acoustics.phones
    words = with_phrases_joined(words, model.templates)
    # In sorted order, each look-up finds most of its way through the dictionary in the processor's cache.
    said = {word: phones.sounds if word == GARBAGE else lexicon.pronounce(word) for word in sorted(words.words)}
    if not all(said.values()):
        raise unpronounceable([as_typed(word) for word in words.words if not said[word]])
    try:
        space = SearchSpace(words, said, model.acoustics, model.search, by_tags, model.templates)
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
        sounds[target] = [f"{before} {last}" for before in sounds[source] for last in said[word]][:_MOST_COMPARED]
    owners: dict[str, str] = {}
    for node, entry in words.entries.items():
        for sound in sounds[node]:
            if (first := owners.setdefault(sound, entry)) is not entry:
                yield f"{first!r} and {entry!r} can sound alike; then {first!r} is returned"
                break
