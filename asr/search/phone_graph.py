"""A word graph spelt out in phones, with the words that leave each node merged into a prefix tree."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from asr.acoustic.phones import SILENCE, SILENCE_NAME, WORD_END, WORD_START, PhoneSet
from asr.arrays import Array, offsets
from asr.compiling import kernel
from asr.grammar.graph import WordGraph
from asr.lexicon.lexicon import Variants
from asr.lexicon.readings import END, START

# The columns of a phone arc. Only a word's last phone has a word arc; arcs that leave one node are chained by NEXT.
TARGET, PHONE, POSITION, WORD_ARC, NEXT = range(5)
# The columns of a link: a word arc, or one word of its reading. Only the last of those names the word arc.
_SOURCE, _TARGET, _WORD, _WORD_ARC = range(4)


class Hesitation(NamedTuple):
    """What may be said at some nodes of a word graph without being a word of the result."""

    nodes: Sequence[int]
    pronunciations: list[str]
    follows_pause: bool = True  # then the words before it need no triphones for it; otherwise a pause follows it

    def with_pause(self) -> list[str]:
        """Without a pause between them, a few short hesitations could spell a word."""
        pattern = f"{SILENCE_NAME} {{}}" if self.follows_pause else f"{{}} {SILENCE_NAME}"
        return list(map(pattern.format, self.pronunciations))


def hesitation_arc(graph: WordGraph) -> int:
    """The number that stands for a word arc in every hesitation: the one after the graph's last."""
    return len(graph.word)


def numbered_phones(pronunciations: Sequence[list[str]], phones: PhoneSet) -> tuple[Array, Array, Array]:
    """Each word's first variant, each variant's first sound, and the sounds."""
    variants = [variant for word in pronunciations for variant in word]
    names = chain.from_iterable(map(str.split, variants))
    sounds = np.fromiter(map(phones.numbers.__getitem__, names), np.int32)
    first_variant = offsets([len(word) for word in pronunciations])
    return first_variant, offsets([variant.count(" ") + 1 for variant in variants]), sounds


def spell_out(
    graph: WordGraph, pronunciations: Sequence[list[str]], phones: PhoneSet, hesitations: Sequence[Hesitation] = ()
) -> tuple[Array, Array]:
    """The first arc of each node, and the arcs. Word nodes keep their numbers, and each has a loop of silence."""
    links = np.column_stack([graph.source, graph.target, graph.word, np.arange(len(graph.word))]).astype(np.int32)
    links, said, nodes = _with_readings(links, list(pronunciations), len(graph.final))
    for hesitation in hesitations:
        loops = np.empty((len(hesitation.nodes), links.shape[1]), np.int32)
        loops[:, _SOURCE] = loops[:, _TARGET] = hesitation.nodes
        loops[:, _WORD] = len(said)
        loops[:, _WORD_ARC] = hesitation_arc(graph)
        links = np.vstack([links, loops])
        said.append(hesitation.with_pause())
    first_variant, first_sound, sounds = numbered_phones(said, phones)
    room = nodes + int(np.diff(first_sound[first_variant])[links[:, _WORD]].sum())
    return _build(links, nodes, first_variant, first_sound, sounds, room)


def _with_readings(links: Array, said: list[list[str]], nodes: int) -> tuple[Array, list[list[str]], int]:
    """A token that is read as several words becomes their lattice, with new nodes at which a speaker may pause."""
    lattices = {word: variants.arcs for word, variants in enumerate(said) if isinstance(variants, Variants)}
    if not lattices:
        return links, said, nodes
    first_piece = {}
    for word, arcs in lattices.items():
        first_piece[word] = len(said)
        said += (variants for _, _, variants in arcs)
        said[word] = []
    is_read, added = np.isin(links[:, _WORD], list(lattices)), []
    for source, target, word, word_arc in links[is_read].tolist():
        places = {START: source, END: target}
        for piece, (before, after, _) in enumerate(lattices[word], first_piece[word]):
            for node in (before, after):
                if node not in places:
                    places[node] = nodes
                    nodes += 1
            added.append((places[before], places[after], piece, word_arc if after == END else -1))
    return np.vstack([links[~is_read], np.array(added, np.int32).reshape(-1, 4)]), said, nodes


@kernel
def _build(
    links: Array, nodes: int, first_variant: Array, first_sound: Array, sounds: Array, room: int
) -> tuple[Array, Array]:
    """Build the phone graph. `links` join `nodes` word nodes. The next three arrays are those of `numbered_phones`."""
    first, arcs = np.full(room, -1, np.int32), np.empty((room, 5), np.int32)
    for node in range(nodes):
        first[node] = node
        arcs[node, TARGET] = node
        arcs[node, PHONE] = SILENCE
        arcs[node, POSITION] = WORD_START + WORD_END
        arcs[node, WORD_ARC] = arcs[node, NEXT] = -1
    count = nodes
    for link in links:
        for variant in range(first_variant[link[_WORD]], first_variant[link[_WORD] + 1]):
            node = link[_SOURCE]
            start, last = first_sound[variant], first_sound[variant + 1] - 1
            for i in range(start, last + 1):
                position = WORD_START * (i == start) + WORD_END * (i == last)
                arc = first[node] if i < last else -1
                while arc >= 0 and (arcs[arc, PHONE] != sounds[i] or arcs[arc, POSITION] != position):
                    arc = arcs[arc, NEXT]
                if arc < 0:
                    arc = count
                    count += 1
                    arcs[arc, PHONE] = sounds[i]
                    arcs[arc, POSITION] = position
                    arcs[arc, TARGET] = nodes if i < last else link[_TARGET]
                    arcs[arc, WORD_ARC] = -1 if i < last else link[_WORD_ARC]
                    arcs[arc, NEXT] = first[node]
                    first[node] = arc
                    nodes += i < last
                node = arcs[arc, TARGET]
    return first[:nodes], arcs[:count]
