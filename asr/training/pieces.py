"""What a worker makes of one shard's augmented pieces: statics for the GMMs, examples for the network, statistics."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from asr.acoustic.hmm import PHONE, STATE, Hmms
from asr.acoustic.model import Statistics
from asr.acoustic.network import Network, per_frame
from asr.arrays import Array, log_softmax
from asr.features.front_end import FrontEnd
from asr.search.phone_loop import phone_segments
from asr.training.augment import Augmenter
from asr.training.backprop import Example, example
from asr.training.recipe import AugmentRecipe
from asr.training.shards import Clip, Shard
from asr.training.workspace import fetch


@dataclass(frozen=True)
class PieceMaker:
    front_end: FrontEnd
    recipe: AugmentRecipe
    noises: Path
    seed: int

    def augmenter(self, rng: np.random.Generator) -> Augmenter:
        return Augmenter(self.front_end.config, self.recipe, fetch(self.noises), rng)

    def spectra(self, shard: Shard, augmenter: Augmenter) -> list[Clip]:
        pieces = (piece for clip in shard.load() for piece in augmenter.pieces(clip))
        return [replace(piece, frames=self.front_end.spectra(piece.frames)) for piece in pieces]

    def statics(self, numbered: tuple[int, Shard]) -> list[Clip]:
        pieces = self.spectra(numbered[1], self.augmenter(np.random.default_rng([self.seed, numbered[0]])))
        return [replace(piece, frames=self.front_end.statics(piece.frames)) for piece in pieces]

    def examples(self, hmms: Hmms, seeded: tuple[Shard, tuple[int, ...]]) -> list[Example]:
        augmenter = self.augmenter(np.random.default_rng(seeded[1]))
        pieces = self.spectra(seeded[0], augmenter)
        labels = _joined_labels(pieces)
        ends = np.cumsum([len(piece.frames) for piece in pieces])[:-1]
        targets = zip(np.split(hmms.senones(labels), ends), np.split(_states(hmms, labels), ends), strict=True)
        return [example(augmenter.mask(piece.frames), *pair) for piece, pair in zip(pieces, targets, strict=True)]

    def posterior_sums(self, monophones: Hmms, network: Network, numbered: tuple[int, Shard]) -> Array:
        """(3, phones): each phone's posterior over its own frames, from network and monophones, and their count."""
        phones = monophones.phones
        pieces = self.spectra(numbered[1], self.augmenter(np.random.default_rng([self.seed, numbered[0]])))
        aligned = _joined_labels(pieces)[:, PHONE]
        counts = np.bincount(aligned, minlength=len(phones))
        logits = np.vstack([per_frame(network.embed(p.frames) @ network.state_head, len(p.frames)) for p in pieces])
        from_network = np.add.reduceat(np.exp(log_softmax(logits)), phones.first_state[:-1], axis=1)
        features = np.vstack([self.front_end.features(self.front_end.statics(piece.frames)) for piece in pieces])
        best = np.maximum.reduceat(monophones.mixtures.log_likelihoods(features), phones.first_state[:-1], axis=1)
        from_gmm = np.exp(log_softmax(best + np.log(counts + 1)))
        own = (posteriors[np.arange(len(aligned)), aligned] for posteriors in (from_network, from_gmm))
        return np.array([*(np.bincount(aligned, values, len(phones)) for values in own), counts])


@dataclass(frozen=True)
class LabelCounts:
    senones: Array
    states: Array
    pairs: Array  # (phones, phones)

    @classmethod
    def of(cls, hmms: Hmms, shard: Shard) -> "LabelCounts":
        labels, count = _joined_labels(shard.load()), len(hmms.phones)
        states = _states(hmms, labels)
        phone = phone_segments(states, hmms.phones)[:, 0]
        return cls(
            np.bincount(hmms.senones(labels), minlength=len(hmms.stay)),
            np.bincount(states, minlength=hmms.phones.first_state[-1]),
            np.bincount(phone[:-1] * count + phone[1:], minlength=count**2).reshape(count, count),
        )

    def __add__(self, other: "LabelCounts") -> "LabelCounts":
        return LabelCounts(self.senones + other.senones, self.states + other.states, self.pairs + other.pairs)

    def statistics(self, posterior_sums: Array) -> Statistics:
        """Everything is smoothed, so a phone that never occurred still gets finite values."""
        pairs = self.pairs + 10 * (self.pairs.sum(axis=0) + 1) / self.pairs.sum()
        priors = (log_softmax(np.log(counts)) for counts in (self.senones + 10, self.states + 10, pairs))
        arrays = (*priors, (posterior_sums[:2] + 0.5) / (posterior_sums[2] + 1))
        return Statistics(*(array.astype(np.float32) for array in arrays))


def _joined_labels(clips: list[Clip]) -> Array:
    return np.vstack([clip.labels for clip in clips if clip.labels is not None])


def _states(hmms: Hmms, labels: Array) -> Array:
    return np.asarray(hmms.phones.first_state[labels[:, PHONE]] + labels[:, STATE])
