"""A hypothesis as `confidence.Evidence`. Nothing is computed until a measure or cue asks for it."""

import numpy as np

from asr.acoustic.model import FILLER, FROM_MONOPHONES, FROM_NETWORK, NOISE, SPEECH
from asr.acoustic.phones import PHONE, STATE
from asr.arrays import Array
from asr.decoding.decoder import Decoding
from asr.features.loudness import decibels
from asr.search.phone_loop import free_loop, rescore_segments
from confidence import Evidence
from confidence.cues import WIDEST_MARGIN
from confidence.evidence import DECISIVE, END, INCIDENTAL, SKIPPED, START, UNMATCHED, WORD, TrustedEvidence


def gather_evidence(decoding: Decoding, by_tags: bool, neighbours: tuple[float, float]) -> Evidence:
    scores, alignment, graph = decoding.scores, decoding.alignment, decoding.words
    acoustics, labels = scores.acoustics, alignment.labels
    phones, monophones, triphones = acoustics.phones, acoustics.monophones, acoustics.triphones
    mean_posteriors = acoustics.statistics.mean_posteriors
    states = phones.states_of(labels)

    # The hypothesis's scores hold no transitions, so what it is compared with must hold none.
    unweighted = np.zeros((len(monophones.stay), 2), np.float32)

    def stretched_states() -> Array:
        lengths = np.array(phones.states)
        return np.asarray(np.round(labels[:, STATE] * (lengths.max() - 1) / (lengths[labels[:, PHONE]] - 1)), int)

    def loop_scores() -> Array:
        weights = np.full((len(phones), len(phones)), -np.log(len(phones)), np.float32)
        return free_loop(scores.monophones, phones, unweighted, weights).scores

    def free_scores() -> Array:
        # The loop's scores hold its transitions, so the hypothesis's own come off them.
        relative = scores.loop.scores.copy()
        relative[1:] -= monophones.transitions[states[:-1], (states[1:] != states[:-1]).astype(int)]
        return relative

    return TrustedEvidence(
        alignment.phones,
        scores.frames,
        states=stretched_states,
        senones=lambda: alignment.senones,
        senone_scores=scores.gmm,
        path_scores=lambda: scores.gmm_along(alignment.senones),
        monophone_scores=lambda: scores.monophones[:, phones.stretched_states],
        triphone_segment_scores=lambda: rescore_segments(scores.gmm(), triphones, triphones.transitions, alignment),
        monophone_segment_scores=lambda: rescore_segments(scores.monophones, monophones, unweighted, alignment),
        posteriors=lambda: scores.phone_posteriors,
        phone_priors=lambda: acoustics.phone_priors,
        mean_posteriors=lambda: mean_posteriors[FROM_NETWORK if acoustics.network else FROM_MONOPHONES],
        mean_gmm_posteriors=lambda: mean_posteriors[FROM_MONOPHONES],
        loop_scores=loop_scores,
        filler_scores=lambda: scores.background[:, FILLER],
        speech_scores=lambda: scores.background[:, SPEECH],
        noise_scores=lambda: scores.background[:, NOISE],
        features=lambda: scores.features,
        nbest_scores=lambda: [candidate.score for candidate in (decoding.best, *decoding.rivals)],
        aligned_scores=lambda: scores.aligned_scores(alignment.senones),
        aligned_monophone_scores=lambda: scores.state_scores[np.arange(scores.frames), states],
        best_scores=lambda: scores.best_scores,
        free_scores=free_scores,
        speech_posteriors=lambda: scores.speech_posteriors,
        neighbours=lambda: neighbours,
        levels=lambda: decibels(scores.energy),
        prior=lambda: graph.log_prior(alignment.arcs),
        list_size=lambda: np.exp(-graph.log_prior(alignment.arcs)) if graph.entries else 0.0,
        word_priors=lambda: graph.weight[alignment.arcs],
        word_margins=lambda: _word_margins(decoding),
        word_roles=lambda: _word_roles(decoding, by_tags),
        word_likenesses=lambda: [decoding.best.likenesses.get(at, UNMATCHED) for at in range(len(alignment.arcs))],
    )


def _word_margins(decoding: Decoding) -> list[float]:
    """Each word's lead over the best rival that has another word in its middle."""
    best, starts, ends = decoding.best, dict[int, int](), dict[int, int]()
    for segment in decoding.alignment.phones.tolist():
        starts.setdefault(segment[WORD], segment[START])
        ends[segment[WORD]] = segment[END]
    margins = []
    for start, end in zip(starts.values(), ends.values(), strict=True):
        disputing = (rival for rival in decoding.rivals if rival.word_at((start + end) // 2) != best.word_at(start))
        margins.append(next((best.score - rival.score for rival in disputing), WIDEST_MARGIN))
    return margins


def _word_roles(decoding: Decoding, by_tags: bool) -> list[int]:
    graph = decoding.words
    return [
        SKIPPED if graph.is_garbage[arc] else INCIDENTAL if by_tags and arc not in graph.tagged_arcs else DECISIVE
        for arc in decoding.alignment.arcs
    ]
