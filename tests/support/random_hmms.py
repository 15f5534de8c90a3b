"""Small random HMMs and scores, for which a brute-force search is quick."""

import itertools

import numpy as np

from asr.acoustic.hmm import Hmms, TyingTree
from asr.acoustic.phones import PhoneSet
from asr.search.state_graph import compile_graph

PHONES = PhoneSet(("<sil>", "a", "b", "c"), (3, 2, 3, 2))
SAID = {"u": ["a"], "v": ["a b", "c b"], "w": ["a b c"], "x": ["c a"]}
FRAMES = 15


def random_case(seed):
    """HMMs whose every speech state asks about its context twice, and scores for them."""
    rng, nodes, roots, senones = np.random.default_rng(seed), [], [-1, -2, -3], itertools.count(3)
    for _ in range(7):
        roots.append(len(nodes))
        nodes.append([rng.choice([0, 2, 3]), rng.integers(6), -1 - next(senones), len(nodes) + 1])
        nodes.append([rng.choice([0, 2, 3]), rng.integers(6), -1 - next(senones), -1 - next(senones)])
    tree = TyingTree(np.array(roots, np.int32), np.array(nodes, np.int32), rng.random((6, 4)) < 0.5)
    hmms = Hmms(PHONES, tree, None, rng.uniform(0.2, 0.8, 24).astype(np.float32))
    return hmms, rng.normal(0, 3, (FRAMES, 24)).astype(np.float32)


def compiled(words, hmms, hesitations=()):
    return compile_graph(words, [SAID[word] for word in words.words], hmms, hesitations)
