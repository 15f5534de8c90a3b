"""A hypothesis as `confidence.Evidence`. Nothing is computed until a measure asks for it."""

from collections.abc import Sequence

import numpy as np

from asr.acoustic.hmm import PHONE, STATE
from asr.acoustic.model import FILLER, NOISE, SPEECH
from asr.arrays import Array
from asr.decoding.scores import Scores
from asr.search.alignment import Alignment
from asr.search.phone_loop import free_loop, rescore_segments
from confidence import Evidence


def gather_evidence(scores: Scores, alignment: Alignment, nbest_scores: Sequence[float]) -> Evidence:
    acoustics, labels = scores.acoustics, alignment.labels
    phones, statistics, monophones = acoustics.phones, acoustics.statistics, acoustics.monophones
    # Phones with fewer states than the longest are stretched, so that first, middle and last states line up.
    lengths, longest = np.array(phones.states), max(phones.states)
    stretched = phones.first_state[:-1, None] + np.round(np.outer(lengths - 1, np.linspace(0, 1, longest))).astype(int)

    def path_scores() -> Array:
        used, columns = np.unique(alignment.senones, return_inverse=True)
        return np.asarray(scores.gmm(used)[np.arange(scores.frames), columns])

    def loop_scores() -> Array:
        # The hypothesis's scores hold no transitions, so the loop keeps only the weight of entering each phone.
        unweighted = np.zeros((len(monophones.stay), 2), np.float32)
        weights = np.full((len(phones), len(phones)), -np.log(len(phones)), np.float32)
        return free_loop(scores.monophones, phones, unweighted, weights).scores

    return Evidence(
        alignment.phones,
        scores.frames,
        states=lambda: np.round(labels[:, STATE] * (longest - 1) / (lengths[labels[:, PHONE]] - 1)).astype(int),
        senones=lambda: alignment.senones,
        senone_scores=scores.gmm,
        path_scores=path_scores,
        monophone_scores=lambda: scores.monophones[:, stretched],
        triphone_segment_scores=lambda: rescore_segments(scores.gmm(), acoustics.triphones, alignment),
        monophone_segment_scores=lambda: rescore_segments(scores.monophones, monophones, alignment),
        posteriors=lambda: scores.phone_posteriors,
        phone_priors=lambda: acoustics.phone_priors,
        mean_posteriors=lambda: statistics.mean_posteriors[0],
        mean_gmm_posteriors=lambda: statistics.mean_posteriors[1],
        loop_scores=loop_scores,
        filler_scores=lambda: scores.background[:, FILLER],
        speech_scores=lambda: scores.background[:, SPEECH],
        noise_scores=lambda: scores.background[:, NOISE],
        features=lambda: scores.features,
        nbest_scores=lambda: np.array(nbest_scores),
    )
