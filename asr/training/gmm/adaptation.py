"""Adapting a model's triphones to one speaker or room, by MLLR and then MAP."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from asr.acoustic.gmm import Mixtures
from asr.acoustic.model import Model
from asr.corpora.utterance import Utterance
from asr.decoding.forced import ForcedAligner
from asr.errors import SaysoError
from asr.lexicon.dictionary import Dictionary
from asr.training.gmm.accumulators import Accumulator, Moments

_MAP_PRIOR_FRAMES = 10.0
_MLLR_PRIOR_FRAMES = 200.0


def adapt(model: Model, utterances: Sequence[Utterance], overrides: Dictionary | None) -> tuple[Model, list[str]]:
    """The adapted model, and what was wrong with the clips that were left out."""
    acoustics, problems, aligned = model.acoustics, [], []
    aligner = ForcedAligner(model, overrides)
    for utterance in (utterance for utterance in utterances if utterance.text != ""):
        try:
            words = utterance.without(overrides.non_speech if overrides else ()).words
            decoding = aligner.hear(words, utterance.samples(aligner.sample_rate)).decoding
        except SaysoError as error:
            problems.append(utterance.problem(error))
        else:
            assert decoding
            aligned.append((decoding.scores.features, decoding.alignment.senones))
    if not aligned:
        raise SaysoError("\n  ".join(["no usable recording with a transcript to adapt on", *problems]))
    features, senones = (np.concatenate(part) for part in zip(*aligned, strict=True))

    mixtures = acoustics.triphones.mixtures
    for step in (mllr, mllr, map_means):
        totals = Accumulator.like(mixtures)
        totals.add_path(mixtures, features, senones)
        mixtures = step(mixtures, totals)
    triphones = replace(acoustics.triphones, mixtures=mixtures)
    return replace(model, acoustics=replace(acoustics, triphones=triphones)), problems


def mllr(mixtures: Mixtures, totals: Accumulator, prior_frames: float = _MLLR_PRIOR_FRAMES) -> Mixtures:
    """One affine transform of all means (Leggetter and Woodland 1995), drawn toward no change at all."""
    width = mixtures.means.shape[2]
    means, precisions = mixtures.means.reshape(-1, width).astype(float), 1 / mixtures.variances.reshape(-1, width)
    # The prior is frames that lie exactly on the old means.
    imagined = prior_frames * mixtures.weights.reshape(-1, 1) / len(mixtures)
    counts, sums = (
        totals.occupancy.reshape(-1, 1) + imagined,
        Moments(totals.moments).sums.reshape(-1, width) + imagined * means,
    )
    extended, adapted = np.column_stack([means, np.ones(len(means))]), np.empty_like(means)
    for i in range(width):
        weighted = extended.T * precisions[:, i]
        adapted[:, i] = extended @ np.linalg.lstsq(weighted @ (extended * counts), weighted @ sums[:, i])[0]
    return replace(mixtures, means=adapted.reshape(mixtures.means.shape).astype(np.float32))


def map_means(mixtures: Mixtures, totals: Accumulator, prior_frames: float = _MAP_PRIOR_FRAMES) -> Mixtures:
    """Each mean moves toward its own frames, the further the more it has (Gauvain and Lee 1994)."""
    sums = Moments(totals.moments).sums
    means = (sums + prior_frames * mixtures.means) / (totals.occupancy[..., None] + prior_frames)
    return replace(mixtures, means=means.astype(np.float32))
