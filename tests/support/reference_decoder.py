"""A plain exhaustive decoder, the judge of the fast one. It spells out every way to say a sentence."""

import itertools

import numpy as np


def senone_of(hmms, left, phone, right, position, state):
    at = hmms.tree.roots[sum(hmms.phones.states[:phone]) + state]
    while at >= 0:
        column, question, no, yes = hmms.tree.nodes[at]
        at = yes if hmms.tree.questions[question, (left, phone, right, position)[column]] else no
    return -1 - at


def chains(hmms, pronunciations, silences=(0, 1)):
    """The senones of each choice of variants, with any of those numbers of silences in each gap."""
    for variants in itertools.product(*pronunciations):
        for pauses in itertools.product(silences, repeat=len(variants) + 1):
            units = [(0, 3)] * pauses[0]
            for variant, pause in zip(variants, pauses[1:], strict=True):
                phones = [hmms.phones.names.index(name) for name in variant.split()]
                units += [(phone, (i == 0) + 2 * (i == len(phones) - 1)) for i, phone in enumerate(phones)]
                units += [(0, 3)] * pause
            around = [0, *(phone for phone, _ in units), 0]
            yield [
                senone_of(hmms, around[i], phone, around[i + 2], position, state)
                for i, (phone, position) in enumerate(units)
                for state in range(hmms.phones.states[phone])
            ]


def chain_score(hmms, chain, scores, combine=np.maximum, leave=True):
    stay, totals = hmms.stay[chain].astype(float), np.full(len(chain), -np.inf)
    totals[0] = scores[0, chain[0]]
    for row in scores[1:]:
        moved = np.append(-np.inf, (totals + np.log(1 - stay))[:-1])
        totals = combine(totals + np.log(stay), moved) + row[chain]
    return totals[-1] + leave * np.log(1 - stay[-1])


def sentence_score(hmms, pronunciations, scores, silences=(0, 1), combine=np.maximum):
    fitting = [chain for chain in chains(hmms, pronunciations, silences) if len(chain) <= len(scores)]
    return combine.reduce([-np.inf, *(chain_score(hmms, chain, scores, combine) for chain in fitting)])
