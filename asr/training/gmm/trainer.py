"""The stages of GMM training: flat start, tied triphones, LDA with MLLT, and the mixtures that confidence needs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from asr.acoustic.gmm import Mixtures
from asr.acoustic.hmm import Hmms, TyingTree
from asr.acoustic.phones import PHONE, SILENCE
from asr.arrays import Array
from asr.errors import SaysoError
from asr.features.front_end import FrontEnd
from asr.jobs.workspace import Workspace
from asr.training.data.shards import Shard
from asr.training.data.units import Vocabulary
from asr.training.gmm import accumulators, passes
from asr.training.gmm.accumulators import Accumulator, Moments
from asr.training.gmm.passes import Aligner
from asr.training.gmm.transforms import lda, mllt
from asr.training.gmm.tying import grow_tree, phone_families
from asr.training.recipe import Recipe, Sizes

SAMPLE_SHARDS = 6  # small models learn as much from these as from the whole corpus
_ALIGNING_GAUSSIANS = 4
_WEIGHT_PASSES = 5
_BACKGROUND_GAUSSIANS = 32
_FALL = 0.05  # in log-likelihood for each frame; splitting and rounding explain less than this

_Gather = Callable[[Hmms], Callable[[Shard], Accumulator]]  # what a worker does in a pass, for the HMMs so far


@dataclass(frozen=True)
class GmmTrainer:
    """The maximum-likelihood stages, in one front end's features."""

    work: Workspace
    recipe: Recipe
    sizes: Sizes
    vocabulary: Vocabulary
    front_end: FrontEnd

    def flat_start(self, shards: Sequence[Shard]) -> Hmms:
        """Monophones from nothing: every speech state starts as the same Gaussian."""
        phones, sample = self.vocabulary.phones, shards[:SAMPLE_SHARDS]
        moments = self.work.sum("flat start", partial(passes.loud_and_quiet, self.front_end), sample)
        floor = self._floor(moments)
        start = accumulators.single_gaussians(moments, floor).subset((phones.phone_of_state != SILENCE).astype(int))
        hmms = Hmms(phones, TyingTree.untied(phones), start, np.full(len(start), 0.7, np.float32))
        count = self.recipe.gmm.monophone_passes
        targets = [1] * (count // 2) + _growth(_ALIGNING_GAUSSIANS, count - count // 2)
        return self._reestimate("monophones", hmms, targets, floor, lambda now: self.aligner(now).baum_welch, sample)

    def aligner(self, hmms: Hmms) -> Aligner:
        return Aligner(self.front_end, hmms, self.vocabulary.pronunciations)

    def align(self, name: str, hmms: Hmms, shards: Sequence[Shard]) -> list[Shard]:
        labels = self.work.map_to_files(name, self.aligner(hmms).align_shard, shards)
        return [Shard(shard.clips, path) for shard, path in zip(shards, labels, strict=True)]

    def first_triphones(self, shards: Sequence[Shard]) -> Hmms:
        """Small triphones, which only serve to align."""
        return self._triphones("first triphones", shards, min(self.sizes.gaussians, _ALIGNING_GAUSSIANS), False)

    def triphones(self, shards: Sequence[Shard]) -> Hmms:
        return self._triphones("triphones", shards, self.sizes.gaussians, self.recipe.gmm.tied_mixtures)

    def _triphones(self, label: str, shards: Sequence[Shard], gaussians: int, tied_mixtures: bool) -> Hmms:
        """A new tree on the shards' labels, and its mixtures."""
        gmm, phones, tonal = self.recipe.gmm, self.vocabulary.phones, self.recipe.units.tonal
        seen = self.work.sum("tree", partial(passes.context_moments, self.front_end), shards)
        floor = self._floor(seen.moments)
        if self.vocabulary.units == "words":
            tree = TyingTree.untied(phones)
        else:
            senones = max(self.sizes.senones, phones.state_count * 3 // 4)
            tree = grow_tree(seen, phones, tonal, senones, gmm.min_senone_frames, floor)
        owners = tree.senones(phones, seen.contexts)
        moments = np.zeros((tree.senone_count, seen.moments.shape[1]))
        np.add.at(moments, owners, seen.moments)
        codebooks = np.arange(len(moments))
        if tied_mixtures:
            codebooks += len(phones)
            codebooks[owners] = phone_families(phones, tonal)[seen.contexts[:, PHONE]]
        start = accumulators.single_gaussians(accumulators.pool(moments, codebooks)[codebooks], floor)
        hmms = Hmms(phones, tree, start, np.full(len(start), 0.6, np.float32))
        targets = _growth(gaussians, gmm.triphone_passes)
        gather = (lambda now: self.aligner(now).baum_welch) if gmm.method == "baum-welch" else self._following_labels
        return self._reestimate(label, hmms, targets, floor, gather, shards, codebooks)

    def transformed(self, hmms: Hmms, shards: Sequence[Shard]) -> FrontEnd:
        """The front end with LDA and MLLT in place of deltas. The classes are the senones of `hmms`."""
        sample = shards[: 3 * SAMPLE_SHARDS]
        spliced = self.work.sum("LDA", partial(passes.lda_statistics, hmms), sample)
        projection = lda(spliced.counts, spliced.sums, spliced.scatter, self.recipe.gmm.lda)
        reduced = replace(self.front_end, projection=projection.astype(np.float32))
        projected = self.work.sum("MLLT", partial(passes.mllt_statistics, reduced, hmms), sample)
        rotation = mllt(projected.counts, projected.sums, projected.scatter)
        return replace(self.front_end, projection=(projection @ rotation).astype(np.float32))

    def monophones(self, triphones: Hmms, shards: Sequence[Shard]) -> Hmms:
        """The final monophones, in the same features as the triphones."""
        sample = shards[:SAMPLE_SHARDS]
        moments = self._overall_moments(sample)
        if self.recipe.gmm.tied_mixtures:
            return self._sharing_gaussians(triphones, self._floor(moments), sample)
        count = self.vocabulary.phones.state_count
        return self._grown("final monophones", moments, count, self.sizes.gaussians, self._following_labels, sample)

    def background(self, shards: Sequence[Shard]) -> Mixtures:
        """The filler, speech and noise mixtures."""
        sample = shards[:SAMPLE_SHARDS]
        moments = self._overall_moments(sample)

        def fit(name: str, count: int, owners: passes.Owners) -> Mixtures:
            def gather(now: Hmms) -> Callable[[Shard], Accumulator]:
                return partial(passes.follow_labels, self.front_end, now.mixtures, owners)

            return self._grown(name, moments, count, _BACKGROUND_GAUSSIANS, gather, sample).mixtures

        filler = fit("filler", 1, passes.one_owner)
        return Mixtures.joined([filler, fit("speech and noise", 2, passes.speech_or_silence)])

    def _overall_moments(self, shards: Sequence[Shard]) -> Array:
        """(1, 2 * features + 1)"""
        ones = np.ones((1, 1, self.front_end.projection.shape[1]), np.float32)
        unit, everything = Mixtures(ones[..., 0], ones, ones), passes.one_owner
        totals = self.work.sum("filler", partial(passes.follow_labels, self.front_end, unit, everything), shards)
        return np.asarray(totals.moments[0])

    def _grown(
        self, name: str, moments: Array, count: int, gaussians: int, gather: _Gather, shards: Sequence[Shard]
    ) -> Hmms:
        """`count` mixtures that all start as the one Gaussian of those moments."""
        phones, floor = self.vocabulary.phones, self._floor(moments)
        overall = accumulators.single_gaussians(moments, floor)
        start = Hmms(phones, TyingTree.untied(phones), overall.subset(np.zeros(count, int)), np.zeros(count))
        return self._reestimate(name, start, [1, *_growth(gaussians, 9)], floor, gather, shards)

    def _sharing_gaussians(self, triphones: Hmms, floor: Array, shards: Sequence[Shard]) -> Hmms:
        """Monophones with the Gaussians of their phone's triphones, and weights of their own."""
        phones = triphones.phones
        senones = triphones.senones(phones.lone_contexts())
        shared = triphones.mixtures.subset(senones)
        hmms = Hmms(phones, TyingTree.untied(phones), shared, triphones.stay[senones])
        for number in range(1, _WEIGHT_PASSES + 1):
            totals = self.work.sum(f"final monophones, pass {number}", self._following_labels(hmms), shards)
            weights = accumulators.update(hmms.mixtures, totals, floor, np.arange(len(shared))).weights
            stay = accumulators.stay_probabilities(totals)
            hmms = replace(hmms, mixtures=replace(shared, weights=weights), stay=stay)
        return hmms

    def _following_labels(self, hmms: Hmms) -> Callable[[Shard], Accumulator]:
        return partial(passes.follow_labels, self.front_end, hmms.mixtures, hmms.senones)

    def _reestimate(
        self,
        name: str,
        hmms: Hmms,
        targets: list[int],
        floor: Array,
        gather: _Gather,
        shards: Sequence[Shard],
        codebooks: Array | None = None,
    ) -> Hmms:
        """The EM loop. `targets` has the number of Gaussians to grow to after each pass."""
        codebooks = np.arange(len(hmms.mixtures)) if codebooks is None else codebooks
        previous = -np.inf
        for number, target in enumerate(targets, 1):
            totals = self.work.sum(f"{name}, pass {number}", gather(hmms), shards)
            if not totals.occupancy.any():
                raise SaysoError("no recording could be aligned: the transcripts are too long for their audio")
            likelihood = totals.mean_log_likelihood
            warning = " (fell)" if likelihood < previous - _FALL else ""
            self.work.progress.say(f"{name}, pass {number} of {len(targets)}: log-likelihood {likelihood:.3f}{warning}")
            mixtures, previous = accumulators.update(hmms.mixtures, totals, floor, codebooks), likelihood
            if target > mixtures.weights.shape[1]:
                mixtures = accumulators.split(mixtures, totals, target, self.recipe.gmm.min_gaussian_frames, codebooks)
                previous = -np.inf
            hmms = replace(hmms, mixtures=mixtures, stay=accumulators.stay_probabilities(totals))
        return hmms

    def _floor(self, moments: Array) -> Array:
        _, variances = Moments(moments.sum(axis=0)).mean_and_variance()
        return np.asarray(self.recipe.gmm.variance_floor * variances + 1e-8)


def _growth(gaussians: int, count: int) -> list[int]:
    """The number of Gaussians after each pass. It doubles at even steps, and leaves the last passes to settle."""
    doublings, steps = (gaussians - 1).bit_length(), max(count - 3, 1)
    return [min(2 ** -(-doublings * min(step, steps) // steps), gaussians) for step in range(1, count + 1)]
