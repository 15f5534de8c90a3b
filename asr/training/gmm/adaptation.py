"""Adapting a model's GMMs to one speaker or room, by fMLLR and then MAP.

Monophones adapt with the triphones. If they did not, every hypothesis would gain on them, and seem surer than it is.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from asr.acoustic.gmm import Mixtures, expand
from asr.acoustic.hmm import Hmms
from asr.acoustic.model import Acoustics, Model
from asr.acoustic.phones import PHONE, SILENCE
from asr.arrays import Array
from asr.corpora.utterance import Utterance
from asr.decoding.forced import ForcedAligner
from asr.engines.loading import default_engine_of
from asr.errors import SaysoError
from asr.lexicon.dictionary import Dictionary
from asr.training.gmm.accumulators import Accumulator, Moments
from asr.training.gmm.transforms import fmllr

_FMLLR_ROUNDS = 3
_FMLLR_PRIOR_FRAMES = 1000.0
_MAP_PRIOR_FRAMES = 10.0


def adapt(model: Model, utterances: Sequence[Utterance], overrides: Dictionary | None) -> tuple[Model, list[str]]:
    """The adapted model, and what was wrong with the clips that were left out."""
    problems, aligned = [], []
    aligner = ForcedAligner(default_engine_of(model), overrides)
    for utterance in (utterance for utterance in utterances if utterance.text != ""):
        try:
            words = utterance.without(overrides.non_speech if overrides else ()).words
            hypothesis = aligner.hypothesis(words, utterance.samples(aligner.sample_rate))
        except SaysoError as error:
            problems.append(utterance.problem(error))
        else:
            aligned.append((hypothesis.scores.frames.features, hypothesis.alignment.labels))
    if not aligned:
        raise SaysoError("\n  ".join(["no usable recording with a transcript to adapt on", *problems]))
    features, labels = (np.concatenate(part) for part in zip(*aligned, strict=True))
    return replace(model, acoustics=_adapted(model.acoustics, features, labels)), problems


def _adapted(acoustics: Acoustics, features: Array, labels: Array) -> Acoustics:
    is_speech, triphones = labels[:, PHONE] != SILENCE, acoustics.triphones
    transform = speaker_transform(triphones.mixtures, features[is_speech], triphones.senones(labels[is_speech]))
    moved = transformed(acoustics, transform)
    moved_features = features @ transform[:-1].astype(np.float32)

    def drawn_to_the_frames(hmms: Hmms) -> Hmms:
        totals = Accumulator.like(hmms.mixtures)
        totals.add_path(hmms.mixtures, moved_features, hmms.senones(labels))
        return replace(hmms, mixtures=map_means(hmms.mixtures, totals))

    return replace(
        moved, triphones=drawn_to_the_frames(moved.triphones), monophones=drawn_to_the_frames(moved.monophones)
    )


def speaker_transform(
    mixtures: Mixtures, features: Array, owners: Array, prior_frames: float = _FMLLR_PRIOR_FRAMES
) -> Array:
    """fMLLR, drawn toward no change at all by imagined frames that follow the Gaussians exactly."""
    width = features.shape[1]
    all_means, all_variances = mixtures.means.reshape(-1, width), mixtures.variances.reshape(-1, width)
    frames = np.vstack([features, all_means])
    spreads = np.vstack([np.zeros_like(features), all_variances])
    weights = np.append(np.ones(len(features)), prior_frames * mixtures.weights / len(mixtures))
    transform = np.eye(width + 1, width)
    for _ in range(_FMLLR_ROUNDS):
        own = owners, _likeliest_gaussians(mixtures, features @ transform[:-1] + transform[-1], owners)
        means = np.vstack([mixtures.means[own], all_means])
        variances = np.vstack([mixtures.variances[own], all_variances])
        transform = fmllr(frames, spreads, weights, means, variances)
    return transform


def transformed(acoustics: Acoustics, transform: Array) -> Acoustics:
    """The matrix joins the projection, and the offset moves every Gaussian the other way."""
    front_end, triphones, monophones = acoustics.front_end, acoustics.triphones, acoustics.monophones
    matrix, offset = transform[:-1].astype(np.float32), transform[-1]
    return replace(
        acoustics,
        front_end=replace(front_end, projection=front_end.projection @ matrix),
        triphones=replace(triphones, mixtures=triphones.mixtures.moved(-offset)),
        monophones=replace(monophones, mixtures=monophones.mixtures.moved(-offset)),
        background=acoustics.background.moved(-offset),
    )


def _likeliest_gaussians(mixtures: Mixtures, features: Array, owners: Array) -> Array:
    expanded = expand(features)
    return np.asarray(np.argmax([np.vecdot(of_gaussian[owners], expanded) for of_gaussian in mixtures.coefficients], 0))


def map_means(mixtures: Mixtures, totals: Accumulator, prior_frames: float = _MAP_PRIOR_FRAMES) -> Mixtures:
    """The MAP update. Each mean moves toward its own frames, the further the more it has (Gauvain and Lee 1994)."""
    sums = Moments(totals.moments).sums
    means = (sums + prior_frames * mixtures.means) / (totals.occupancy[..., None] + prior_frames)
    return replace(mixtures, means=means.astype(np.float32))
