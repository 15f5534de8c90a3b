"""What a worker does with one shard of statics in one pass of GMM training."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from asr.acoustic.gmm import Mixtures, expand
from asr.acoustic.hmm import Hmms
from asr.acoustic.phones import CONTEXT_WIDTH, PHONE, SILENCE
from asr.arrays import Array
from asr.features.cepstra import ENERGY
from asr.features.context import splice
from asr.features.front_end import FrontEnd
from asr.grammar.graph import sentence_graph
from asr.search.alignment import read_path
from asr.search.forward_backward import forward_backward
from asr.search.state_graph import StateGraph, compile_graph
from asr.search.viterbi import Pruning, search
from asr.training.data.shards import Clip, Shard
from asr.training.gmm.accumulators import Accumulator, pool
from asr.training.gmm.tying import ContextMoments

_PRUNING = Pruning(beam=250.0, max_active=1500)
_LEAST_SHARE = 1e-3
_CLIPS_AT_A_TIME = 32
_MOST_TRELLIS_CELLS = 30_000_000

Owners = Callable[[Array], Array]  # from a clip's labels to the mixture that owns each frame


@dataclass(frozen=True)
class Aligner:
    """The forced alignment of training clips with the HMMs so far."""

    front_end: FrontEnd
    hmms: Hmms
    pronunciations: Mapping[str, list[str]]

    def prepare(self, clip: Clip) -> tuple[StateGraph, Array, Array]:
        """The transcript's graph, the features, and their scores under the graph's senones."""
        words, features = sentence_graph(clip.words), self.front_end.features(clip.frames)
        graph = compile_graph(words, [self.pronunciations[word] for word in words.words], self.hmms)
        return graph, features, self.hmms.mixtures.log_likelihoods(features, graph.senones)

    def align(self, clip: Clip) -> Array | None:
        graph, _, scores = self.prepare(clip)
        paths = search(graph, scores, _PRUNING)
        return read_path(graph, paths[0].states).labels if paths else None

    def align_shard(self, shard: Shard) -> list[Array | None]:
        """Each clip's labels. With labels, only the clips that have some are aligned again."""
        return [self.align(clip) if usable else None for clip, usable in shard.load_all()]

    def misfits(self, shard: Shard) -> list[float]:
        """How far each clip's alignment falls behind the best senone of each frame, over its worse half."""
        gaps = []
        for clip, usable in shard.load_all():
            gap = np.inf
            if usable and clip.labels is not None:
                scores = self.hmms.mixtures.log_likelihoods(self.front_end.features(clip.frames))
                behind = scores.max(axis=1) - scores[np.arange(len(scores)), self.hmms.senones(clip.labels)]
                gap = np.sort(behind)[-max(int(np.count_nonzero(clip.labels[:, PHONE])) // 2, 1) :].mean()
            gaps.append(float(gap))
        return gaps

    def baum_welch(self, shard: Shard) -> Accumulator:
        totals = Accumulator.like(self.hmms.mixtures)
        for clip in shard.load():
            graph, features, scores = self.prepare(clip)
            fits = len(scores) * len(graph.states) <= _MOST_TRELLIS_CELLS
            if fits and (occupancy := forward_backward(graph, scores)):
                frames, columns = np.nonzero(occupancy.posteriors > _LEAST_SHARE)
                shares = occupancy.posteriors[frames, columns]
                before = totals.log_likelihood
                totals.add_shares(self.hmms.mixtures, features, frames, graph.senones[columns], shares)
                totals.log_likelihood = before + occupancy.log_likelihood
                totals.stays[graph.senones] += occupancy.stays
        return totals


def labelled(front_end: FrontEnd, shard: Shard) -> Iterator[tuple[Array, Array]]:
    """Features and labels, many clips at a time."""
    clips = shard.load()
    for first in range(0, len(clips), _CLIPS_AT_A_TIME):
        group = clips[first : first + _CLIPS_AT_A_TIME]
        labels = [clip.labels for clip in group if clip.labels is not None]
        yield np.vstack([front_end.features(clip.frames) for clip in group]), np.vstack(labels)


def follow_labels(front_end: FrontEnd, mixtures: Mixtures, owners: Owners, shard: Shard) -> Accumulator:
    totals = Accumulator.like(mixtures)
    for features, labels in labelled(front_end, shard):
        totals.add_path(mixtures, features, owners(labels))
    return totals


def one_owner(labels: Array) -> Array:
    """One mixture owns all frames."""
    return np.zeros(len(labels), int)


def speech_or_silence(labels: Array) -> Array:
    """The first mixture owns speech, and the second silence."""
    return np.asarray(labels[:, PHONE] == SILENCE, int)


def loud_and_quiet(front_end: FrontEnd, shard: Shard) -> Array:
    """The moments of each clip's quietest tenth, and of its louder half: enough to tell silence from speech."""
    sums = []
    for clip in shard.load():
        ranked = expand(front_end.features(clip.frames))[np.argsort(clip.frames[:, ENERGY])].astype(np.float64)
        sums.append([ranked[: len(ranked) // 10].sum(axis=0), ranked[len(ranked) // 2 :].sum(axis=0)])
    return np.asarray(np.sum(sums, axis=0))


def context_moments(front_end: FrontEnd, shard: Shard) -> ContextMoments:
    features, labels = map(np.vstack, zip(*labelled(front_end, shard), strict=True))
    return ContextMoments.of(labels[:, :CONTEXT_WIDTH], expand(features))


@dataclass(frozen=True)
class ClassStatistics:
    """The sums that LDA and MLLT need. The classes are senones."""

    counts: Array  # (senones,)
    sums: Array  # (senones, width)
    scatter: Array  # (width, width) of all frames for LDA, and (senones, width, width) for MLLT

    def __add__(self, other: "ClassStatistics") -> "ClassStatistics":
        return ClassStatistics(self.counts + other.counts, self.sums + other.sums, self.scatter + other.scatter)


def lda_statistics(hmms: Hmms, shard: Shard) -> ClassStatistics:
    """The statistics of the spliced frames of speech."""
    clips = [(clip.frames, clip.labels) for clip in shard.load() if clip.labels is not None]
    spliced = np.vstack([splice(frames)[labels[:, PHONE] != SILENCE] for frames, labels in clips]).astype(np.float64)
    senones = hmms.senones(np.vstack([labels[labels[:, PHONE] != SILENCE] for _, labels in clips]))
    sums = pool(spliced, senones)
    sums = np.pad(sums, ((0, len(hmms.stay) - len(sums)), (0, 0)))
    return ClassStatistics(np.bincount(senones, minlength=len(sums)).astype(float), sums, spliced.T @ spliced)


def mllt_statistics(front_end: FrontEnd, hmms: Hmms, shard: Shard) -> ClassStatistics:
    """The statistics of the features. With a 1 appended to them, their scatter holds their sum and count too."""
    features, labels = map(np.vstack, zip(*labelled(front_end, shard), strict=True))
    senones, extended = hmms.senones(labels), np.column_stack([features, np.ones(len(features))])
    groups = np.split(extended[np.argsort(senones)], np.cumsum(np.bincount(senones, minlength=len(hmms.stay)))[:-1])
    scatters = np.array([group.T @ group for group in groups])
    return ClassStatistics(scatters[:, -1, -1], scatters[:, -1, :-1], scatters[:, :-1, :-1])
