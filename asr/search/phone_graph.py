"""A word graph spelt out in phones, with the words that leave each node merged into a prefix tree."""

from collections.abc import Sequence

import numpy as np

from asr.acoustic.phones import SILENCE, WORD_END, WORD_START, PhoneSet
from asr.arrays import Array, offsets
from asr.compiling import kernel
from asr.grammar.graph import WordGraph

# The columns of a phone arc. Only a word's last phone has a word arc; arcs that leave one node are chained by NEXT.
TARGET, PHONE, POSITION, WORD_ARC, NEXT = range(5)


def numbered_phones(pronunciations: Sequence[list[str]], phones: PhoneSet) -> tuple[Array, Array, Array]:
    """Each word's first variant, each variant's first sound, and the sounds."""
    variants = [variant for word in pronunciations for variant in word]
    sounds = np.fromiter(map(phones.numbers.__getitem__, " ".join(variants).split()), np.int32)
    first_variant = offsets([len(word) for word in pronunciations])
    return first_variant, offsets([variant.count(" ") + 1 for variant in variants]), sounds


def spell_out(graph: WordGraph, pronunciations: Sequence[list[str]], phones: PhoneSet) -> tuple[Array, Array]:
    """The first arc of each node, and the arcs. Word nodes keep their numbers, and each has a loop of silence."""
    first_variant, first_sound, sounds = numbered_phones(pronunciations, phones)
    room = len(graph.final) + int(np.diff(first_sound[first_variant])[graph.word].sum())
    return _build(graph.source, graph.target, graph.word, len(graph.final), first_variant, first_sound, sounds, room)


@kernel
def _build(
    source: Array,
    target: Array,
    word: Array,
    nodes: int,
    first_variant: Array,
    first_sound: Array,
    sounds: Array,
    room: int,
) -> tuple[Array, Array]:
    first, arcs = np.full(room, -1, np.int32), np.empty((room, 5), np.int32)
    for node in range(nodes):
        first[node] = node
        arcs[node, TARGET], arcs[node, PHONE], arcs[node, POSITION] = node, SILENCE, WORD_START + WORD_END
        arcs[node, WORD_ARC] = arcs[node, NEXT] = -1
    count = nodes
    for word_arc in range(len(word)):
        for variant in range(first_variant[word[word_arc]], first_variant[word[word_arc] + 1]):
            node, start, last = source[word_arc], first_sound[variant], first_sound[variant + 1] - 1
            for i in range(start, last + 1):
                position = WORD_START * (i == start) + WORD_END * (i == last)
                arc = first[node] if i < last else -1
                while arc >= 0 and (arcs[arc, PHONE] != sounds[i] or arcs[arc, POSITION] != position):
                    arc = arcs[arc, NEXT]
                if arc < 0:
                    arc, count = count, count + 1
                    arcs[arc, PHONE], arcs[arc, POSITION], arcs[arc, NEXT] = sounds[i], position, first[node]
                    arcs[arc, TARGET] = nodes if i < last else target[word_arc]
                    arcs[arc, WORD_ARC] = -1 if i < last else word_arc
                    first[node], nodes = arc, nodes + (i < last)
                node = arcs[arc, TARGET]
    return first[:nodes], arcs[:count]
