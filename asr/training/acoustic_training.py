"""The order of the stages that make the acoustic model."""

import operator
from dataclasses import dataclass, replace
from functools import partial, reduce
from itertools import compress

import numpy as np

from asr.acoustic.hmm import Hmms
from asr.acoustic.model import Acoustics
from asr.acoustic.network import INPUT_REACH, Network
from asr.errors import SaysoError
from asr.training.gmm_training import SAMPLE_SHARDS, GmmTrainer
from asr.training.network_training import initial_network, train_network
from asr.training.pieces import LabelCounts, PieceMaker
from asr.training.preparation import Prepared
from asr.training.recipe import Recipe, Sizes
from asr.training.shards import Shard, fit_front_end, with_statics
from asr.training.workspace import Workspace, fetch, store

_MISFIT_SPREADS = 6.0
_LEAST_PIECE_HOURS = 1.5  # a smaller corpus is augmented several times over


@dataclass(frozen=True)
class Trained:
    work: Workspace
    acoustics: Acoustics
    held_out: list[Shard]  # aligned
    mismatched: list[str]


def train_acoustics(data: Prepared, recipe: Recipe, sizes: Sizes) -> Trained:
    work = data.work.given(data.features, recipe.units, recipe.gmm, sizes.senones, sizes.gaussians)
    analyses, count = data.training + data.held_out, len(data.training)
    front_end = work.stage("front end", lambda: fit_front_end(data.features, data.training[:SAMPLE_SHARDS]))
    statics = [Shard(path) for path in work.map_to_files("cepstra", partial(with_statics, front_end), analyses)]

    # Clean speech and deltas give the first alignments.
    trainer = GmmTrainer(work, recipe, sizes, data.vocabulary, front_end)
    monophones = work.stage("monophones", lambda: trainer.flat_start(statics[:count]))
    statics = trainer.align("first alignment", monophones, statics)
    statics, mismatched = _drop_mismatched(trainer, monophones, statics)
    alive = [any(labels is not None for labels in fetch(shard.labels)) for shard in statics if shard.labels]
    analyses, statics, count = list(compress(analyses, alive)), list(compress(statics, alive)), sum(alive[:count])
    if not 0 < count < len(statics):
        raise SaysoError("\n  ".join(["too few recordings match their transcripts", *mismatched[:20]]))
    sample = statics[: min(count, 3 * SAMPLE_SHARDS)]
    first = work.stage("first triphones", lambda: trainer.triphones("first triphones", sample, final=False))
    statics = trainer.align("second alignment", first, statics)

    # The final mixtures learn from augmented pieces, which keep those alignments.
    work = work.given(recipe.augment, recipe.seed)
    trainer, maker = (
        replace(trainer, work=work),
        PieceMaker(front_end, recipe.augment, data.training_noises, recipe.seed),
    )
    copies = int(np.clip(_LEAST_PIECE_HOURS / data.hours, 1, 8))
    sources = list(enumerate(_relabelled(analyses, statics)[:count] * copies))
    pieces = [Shard(path) for path in work.map_to_files("pieces", maker.statics, sources)]
    if recipe.gmm.lda:
        front_end = work.stage("transform", lambda: trainer.transformed(first, pieces))
        trainer, maker = replace(trainer, front_end=front_end), replace(maker, front_end=front_end)
    triphones = work.stage("triphones", lambda: trainer.triphones("triphones", pieces, final=True))
    monophones, background = work.stage("companions", lambda: trainer.companions(triphones, pieces))
    aligned = _relabelled(analyses, trainer.align("final alignment", triphones, statics))

    work = work.given(recipe.network, sizes)
    network = work.stage("network", lambda: _network(work, data, recipe, sizes, maker, triphones, aligned[:count]))
    counts = work.stage(
        "counts", lambda: reduce(operator.add, work.map("counts", partial(LabelCounts.of, triphones), pieces))
    )
    task = partial(maker.posterior_sums, monophones, network)
    sums = work.stage("posteriors", lambda: sum(work.map("posteriors", task, list(enumerate(aligned[:count][:4])))))
    acoustics = Acoustics(front_end, triphones, monophones, background, network, counts.statistics(np.asarray(sums)))
    return Trained(work, acoustics, aligned[count:], mismatched)


def _relabelled(analyses: list[Shard], labelled: list[Shard]) -> list[Shard]:
    return [Shard(shard.clips, other.labels) for shard, other in zip(analyses, labelled, strict=True)]


def _drop_mismatched(trainer: GmmTrainer, hmms: Hmms, shards: list[Shard]) -> tuple[list[Shard], list[str]]:
    """Take the labels from the clips that fit their transcripts far worse than the corpus does."""
    work = trainer.work
    paths = [work.path(f"checked alignment {index}") for index in range(len(shards))]

    def check() -> list[str]:
        misfits = list(work.map("checking transcripts", trainer.aligner(hmms).misfits, shards))
        finite = np.array([gap for gaps in misfits for gap in gaps if gap < np.inf])
        middle = np.median(finite)
        limit = max(middle + _MISFIT_SPREADS * 1.48 * np.median(np.abs(finite - middle)), 2 * middle)
        problems: list[str] = []
        for shard, gaps, path in zip(shards, misfits, paths, strict=True):
            pairs = [(clip, gap <= limit) for (clip, _), gap in zip(shard.load_all(), gaps, strict=True)]
            store(path, [clip.labels if fits else None for clip, fits in pairs])
            problems += (f"{clip.name}: the audio does not match its transcript" for clip, fits in pairs if not fits)
        return problems

    problems = work.stage("mismatched", check)
    return [Shard(shard.clips, path) for shard, path in zip(shards, paths, strict=True)], problems


def _network(
    work: Workspace, data: Prepared, recipe: Recipe, sizes: Sizes, maker: PieceMaker, hmms: Hmms, shards: list[Shard]
) -> Network:
    inputs = (2 * INPUT_REACH + 1) * (data.features.bands + data.features.pitch_width) + 1
    outputs = len(hmms.stay), int(hmms.phones.first_state[-1])
    start = initial_network(inputs, sizes.width, recipe.network.layers, *outputs, recipe.seed)
    examples = partial(maker.examples, hmms)
    return train_network(work, start, shards, examples, recipe.network, sizes.epochs, data.frames, recipe.seed)
