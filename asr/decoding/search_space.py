"""A list or grammar made ready for one engine, with notices about how its words will be heard."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product

import numpy as np

from asr.arrays import lazy
from asr.engines.engine import Engine, Scores
from asr.grammar.graph import GARBAGE, WordGraph
from asr.grammar.phrases import name_of, with_phrases_joined
from asr.lexicon.context import as_typed
from asr.lexicon.dictionary import Dictionary
from asr.lexicon.lexicon import Lexicon, unpronounceable
from asr.lexicon.rivals import VARIED_FILLED_PAUSES
from asr.search.fast_match import FastMatch
from asr.search.histories import WordEffects
from asr.search.phone_graph import Hesitation
from asr.search.state_graph import StateGraph, compile_graph
from asr.search.viterbi import Pruning
from confidence.features import WIDEST_MARGIN

_CANDIDATES = 4
_ENROLLED_CANDIDATES = 12  # their phones are rough, so their templates need more to choose from
_MOST_COMPARED = 8  # of an entry's pronunciations, in the search for homophones
_LONGEST_WHOLE_LIST = 100
_SHORTLIST_BEAM = 0.25  # as a share of the search's


class SearchSpace:
    """A word graph with its pronunciations, compiled for an engine's HMMs.

    A grammar or short list is compiled once. A long list is compiled for each utterance, from its shortlist.
    `by_tags` says that sentences with the same tags count as one.
    """

    def __init__(
        self, words: WordGraph, pronunciations: Mapping[str, list[str]], engine: Engine, by_tags: bool = False
    ) -> None:
        config, enrolled = engine.model.search, engine.model.templates
        self.words = words
        self.pronunciations = pronunciations
        self.engine = engine
        self.by_tags = by_tags
        self.phones = engine.acoustics.phones
        self.enrolled = enrolled  # all of the model's templates, by name
        self.templates = {
            word: enrolled[name_of(word)] for word in words.words if enrolled and name_of(word) in enrolled
        }
        self.pruning = Pruning(config.beam, config.max_active, _CANDIDATES, WIDEST_MARGIN)
        if self.templates:
            self.pruning = Pruning(config.beam, config.max_active, _ENROLLED_CANDIDATES)
        self.allows_hesitations = config.hesitation_penalty is not None
        self.filled_pauses = engine.model.filled_pauses
        self.guessed: dict[str, str] = {}
        self._shortlist_size = engine.shortlist_size or 0
        is_long = self._shortlist_size and len(words.entries) > _LONGEST_WHOLE_LIST
        self._fast_match = FastMatch(words, self.variants(words), self.phones) if is_long else None
        self.whole = None if is_long else self.compile(words)
        is_large = self.whole is not None and len(self.whole.states) > config.max_active
        self.tries_narrowly = is_large and engine.has_sharp_scores

    @lazy
    def notices(self) -> tuple[str, ...]:
        guesses = (f"{word!r} is in no dictionary; pronounced by rule as {how}" for word, how in self.guessed.items())
        return (*guesses, *_homophone_notices(self.words, self.variants(self.words)))

    @lazy
    def sounds(self) -> dict[str, None]:
        """The pronunciations of all its words, as keys. A set would take twice the memory."""
        spoken = (word for word in self.words.words if word != GARBAGE)
        return dict.fromkeys(sound for word in spoken for sound in self.pronunciations[word])

    @lazy
    def all_filled_pauses(self) -> list[str]:
        """With the variants that are too many for the search. One that sounds like a word of the grammar is none."""
        varied = (sound for sounds in VARIED_FILLED_PAUSES.values() for sound in sounds if sound not in self.sounds)
        return [*self.filled_pauses, *varied] if self.filled_pauses else []

    @lazy
    def ums(self) -> list[str]:
        """The filled pauses of a vowel and an M. The others are too often a piece of a word, as in "two one"."""
        return [sound for sound in self.all_filled_pauses if sound.endswith(" M") and sound not in self.sounds]

    def graph_for(self, scores: Scores, pruning: Pruning) -> StateGraph | None:
        if not self._fast_match:
            return self.whole
        count, beam = max(self._shortlist_size, 2 * pruning.histories), _SHORTLIST_BEAM * pruning.beam
        short = self._fast_match.shortlist(scores.step_posteriors, scores.coarse_scores, count, beam)
        return self.compile(short) if short else None

    def effects_in(self, graph: StateGraph) -> WordEffects:
        return self._effects if graph is self.whole else self.effects_of(graph.words)

    def effects_of(self, words: WordGraph, by_tags: bool = False) -> WordEffects:
        config = self.engine.model.search
        return WordEffects.of(words, config.word_penalty, by_tags, config.hesitation_penalty or 0.0)

    def variants(self, words: WordGraph) -> list[list[str]]:
        return [self.pronunciations[word] for word in words.words]

    @lazy
    def _effects(self) -> WordEffects:
        return self.effects_of(self.words, self.by_tags)

    def compile(self, words: WordGraph, hesitations: Sequence[Hesitation] | None = None) -> StateGraph:
        """By default, a filled pause is allowed where it could be taken for a word. `hesitations.py` finds the rest."""
        if hesitations is None:
            hesitations = [Hesitation(_choice_nodes(words), self.filled_pauses)]
        return compile_graph(words, self.variants(words), self.engine.acoustics.triphones, hesitations)


def _choice_nodes(words: WordGraph) -> list[int]:
    """The start; and in a grammar, every other node with a choice of words."""
    if words.entries:
        return [0]
    return sorted({0, *np.flatnonzero(np.bincount(words.source) > 1).tolist()})


def build_search_space(
    words: WordGraph, engine: Engine, overrides: Dictionary | None = None, by_tags: bool = False
) -> SearchSpace:
    model = engine.model
    lexicon, phones = Lexicon(model.units, model.dictionary, overrides), model.acoustics.phones
    words = with_phrases_joined(words, model.templates)
    # In sorted order, each look-up finds most of its way through the dictionary in the processor's cache.
    said = {word: phones.sounds if word == GARBAGE else lexicon.pronounce(word) for word in sorted(words.words)}
    if not all(said.values()):
        raise unpronounceable([as_typed(word) for word in words.words if not said[word]])
    try:
        space = SearchSpace(words, said, engine, by_tags)
    except KeyError:
        unknown = {word: set(" ".join(said[word]).split()) - phones.numbers.keys() for word in words.words}
        faults = [f"{word} ({' '.join(sorted(names))})" for word, names in unknown.items() if names]
        raise unpronounceable(faults, "the model lacks the sounds of") from None
    space.guessed = lexicon.guessed
    return space


def _homophone_notices(words: WordGraph, said: list[list[str]]) -> Iterator[str]:
    """Only the hash of each sound is kept, since a long list has many."""
    owners: dict[int, str] = {}
    for node, entry in words.entries.items():
        spoken = []
        while node:  # in a list's tree, arc `i` leads to node `i + 1`
            spoken.append(said[words.word[node - 1]])
            node = words.source[node - 1]
        for variants in islice(product(*reversed(spoken)), _MOST_COMPARED):
            if (first := owners.setdefault(hash(" ".join(variants)), entry)) is not entry:
                yield f"{first!r} and {entry!r} can sound alike; then {first!r} is returned"
                break
