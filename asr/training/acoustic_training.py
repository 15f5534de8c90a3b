"""The order of the stages that make the acoustic model."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from asr.acoustic.encoder.head import Head
from asr.acoustic.encoder.weights import EncoderConfig
from asr.acoustic.hmm import Hmms
from asr.acoustic.model import FROM_DEFAULT_ENGINE, Acoustics, DecisionConfig, Model
from asr.acoustic.networks.architectures import TRAINED_ARCHITECTURE
from asr.acoustic.networks.network import Network, TrainableNetwork
from asr.arrays import Array
from asr.engines.engine import Engine
from asr.errors import SaysoError
from asr.jobs.workspace import Workspace
from asr.training.augmentation.pieces import PieceMaker, draws
from asr.training.data.preparation import Prepared
from asr.training.data.shards import Shard, fit_front_end, with_statics
from asr.training.examples import draw_examples
from asr.training.gmm.mismatches import drop_mismatched
from asr.training.gmm.trainer import SAMPLE_SHARDS, GmmTrainer
from asr.training.mmi.trainer import MmiTrainer
from asr.training.network.criterion import Criterion
from asr.training.network.head import HeadTrainer
from asr.training.network.pretrained import pretrained_network
from asr.training.network.teacher import Teacher, taught_examples
from asr.training.network.trainer import NetworkTrainer
from asr.training.recipe import AugmentRecipe, Recipe, Sizes
from asr.training.statistics import LabelCounts, PosteriorSums

_LEAST_PIECE_HOURS = 1.5  # a smaller corpus is augmented several times over
_MOST_COPIES = 8
_GMM_LOWEST_SNR = 10.0  # louder noise only blurs Gaussians
_POSTERIOR_SHARDS = 2
_MOST_SHOWN = 20


@dataclass(frozen=True)
class Trained:
    """The acoustic model so far, with the aligned shards that later stages need."""

    work: Workspace
    acoustics: Acoustics
    training: list[Shard]  # mel power, aligned
    held_out: list[Shard]
    pieces: list[Shard]  # augmented statics, which the GMMs learnt from
    counts: LabelCounts
    mismatched: list[str]


@dataclass(frozen=True)
class _Aligned:
    trainer: GmmTrainer
    hmms: Hmms
    statics: list[Shard]  # the training shards, and then those held out
    mismatched: list[str]


def train_acoustics(
    data: Prepared, recipe: Recipe, sizes: Sizes, kind: type[Engine], encoder: EncoderConfig | None = None
) -> Trained:
    """The acoustic model that this kind of engine needs. With an encoder, it gets a head, which teaches the network."""
    is_pretrained = kind.uses_network and recipe.network.start == "bundled"
    pretrained = pretrained_network(data.features) if is_pretrained else None
    trained = _train_gmms(data, recipe, _align(data, recipe, sizes))
    if encoder:
        trained = _add_head(data, recipe, sizes, trained, encoder)
    if kind.uses_network:
        trained = _add_network(data, recipe, sizes, trained, pretrained)
    trained = _train_by_mmi(data, recipe, sizes, trained)
    return _with_mean_posteriors(data, recipe, trained, kind)


def uncalibrated_model(data: Prepared, recipe: Recipe, acoustics: Acoustics) -> Model:
    """A model that can search and measure, but not decide."""
    vocabulary, decision = data.vocabulary, DecisionConfig(recipe.calibration.threshold)
    return Model(acoustics, vocabulary.units, vocabulary.dictionary, recipe.search, decision, calibrations={})


def _align(data: Prepared, recipe: Recipe, sizes: Sizes) -> _Aligned:
    """The first alignments, from clean speech and deltas."""
    gmm = replace(recipe.gmm, mmi_passes=0, mmi_boost=0)
    work, count = data.work.given(data.features, recipe.units, gmm, sizes.senones, sizes.gaussians), len(data.training)
    front_end = work.stage("front end", lambda: fit_front_end(data.features, data.training[:SAMPLE_SHARDS]))
    paths = work.map_to_files("cepstra", partial(with_statics, front_end), data.training + data.held_out)
    statics = [Shard(path) for path in paths]

    trainer = GmmTrainer(work, recipe, sizes, data.vocabulary, front_end)
    monophones = work.stage("monophones", lambda: trainer.flat_start(statics[:count]))
    statics = trainer.align("first alignment", monophones, statics)
    statics, mismatched = drop_mismatched(work, trainer.aligner(monophones), statics)
    if not _usable(statics[:count]) or not _usable(statics[count:]):
        raise SaysoError("\n  ".join(["too few recordings match their transcripts", *mismatched[:_MOST_SHOWN]]))
    sample = _usable(statics[:count])[: 3 * SAMPLE_SHARDS]
    triphones = work.stage("first triphones", lambda: trainer.first_triphones(sample))
    return _Aligned(trainer, triphones, trainer.align("second alignment", triphones, statics), mismatched)


def _train_gmms(data: Prepared, recipe: Recipe, first: _Aligned) -> Trained:
    """The final mixtures learn from augmented pieces, which keep the first alignments."""
    augment = _gmm_augmentation(recipe)
    work, count = first.trainer.work.given(augment, recipe.seed), len(data.training)
    trainer = replace(first.trainer, work=work)
    maker = PieceMaker(trainer.front_end, augment, data.training_noises, data.vocabulary.fillers)
    copies = int(np.clip(_LEAST_PIECE_HOURS / data.hours, 1, _MOST_COPIES))
    sources = draws(_relabelled(data.training, first.statics[:count]) * copies, recipe.seed)
    pieces = [Shard(path) for path in work.map_to_files("pieces", maker.statics, sources)]
    if recipe.gmm.lda:
        trainer = replace(trainer, front_end=work.stage("transform", lambda: trainer.transformed(first.hmms, pieces)))
    triphones = work.stage("triphones", lambda: trainer.triphones(pieces))
    monophones = work.stage("final monophones", lambda: trainer.monophones(triphones, pieces))
    background = work.stage("background", lambda: trainer.background(pieces))
    counts = work.stage("counts", lambda: work.sum("counts", partial(LabelCounts.of, triphones), pieces))
    acoustics = Acoustics(trainer.front_end, triphones, monophones, background, None, counts.statistics())
    aligned = trainer.align("final alignment", triphones, first.statics)
    training, held_out = _relabelled(data.training, aligned[:count]), _relabelled(data.held_out, aligned[count:])
    return Trained(work, acoustics, training, held_out, pieces, counts, first.mismatched)


def _gmm_augmentation(recipe: Recipe) -> AugmentRecipe:
    return replace(recipe.augment, lowest_snr=max(recipe.augment.lowest_snr, _GMM_LOWEST_SNR), busy_room=0)


def _add_head(data: Prepared, recipe: Recipe, sizes: Sizes, trained: Trained, encoder: EncoderConfig) -> Trained:
    acoustics, front_end = trained.acoustics, trained.acoustics.front_end.with_fine_bands()
    maker = PieceMaker(front_end, recipe.augment, data.training_noises, data.vocabulary.fillers)
    trainer = HeadTrainer(encoder, acoustics, maker, _criterion(trained), recipe, sizes)
    encoding = trained.work.given(recipe.augment)
    work = encoding.given(encoder, recipe.head, recipe.network.sequence, recipe.network.weight_decay, sizes.replicas)
    head = work.stage("head", lambda: trainer.train(encoding, trained.training, data.frames))
    return replace(trained, work=work, acoustics=replace(acoustics, head=head))


def _with_lessons(trained: Trained, head: Head) -> list[Shard]:
    acoustics, bigram = trained.acoustics, trained.counts.senone_bigram()
    front_end = acoustics.front_end.with_fine_bands()
    teacher = Teacher(head, front_end, acoustics.triphones, bigram, acoustics.statistics.senone_priors)
    lessons = trained.work.map_to_files("teacher", teacher.lesson, trained.training)
    return [replace(shard, lesson=lesson) for shard, lesson in zip(trained.training, lessons, strict=True)]


def _criterion(trained: Trained) -> Criterion:
    return Criterion(trained.counts.senone_bigram(), trained.acoustics.statistics.senone_priors)


def _add_network(
    data: Prepared, recipe: Recipe, sizes: Sizes, trained: Trained, pretrained: TrainableNetwork | None
) -> Trained:
    work, acoustics = trained.work.given(recipe.augment, recipe.network, sizes), trained.acoustics

    def train() -> Network:
        maker = PieceMaker(acoustics.front_end, recipe.augment, data.training_noises, data.vocabulary.fillers)
        shards, criterion = trained.training, _criterion(trained)
        examples = partial(draw_examples, maker, acoustics.triphones, masked=True)
        if acoustics.head and recipe.network.teacher_share:
            shards = _with_lessons(trained, acoustics.head)
            criterion = replace(criterion, teacher_share=recipe.network.teacher_share)
            examples = partial(taught_examples, maker, acoustics.triphones)
        bands = data.features.spectral_width
        outputs = len(acoustics.triphones.stay), acoustics.phones.state_count
        if pretrained:
            start = pretrained.with_new_heads(*outputs)
        else:
            start = TRAINED_ARCHITECTURE.initial(bands, *outputs, sizes.width, recipe.network.layers, recipe.seed)
        trainer = NetworkTrainer(recipe.network, criterion, examples, recipe.seed, sizes.replicas)
        return trainer.train(work, start, shards, data.frames, sizes.epochs)

    return replace(trained, work=work, acoustics=replace(acoustics, network=work.stage("network", train)))


def _train_by_mmi(data: Prepared, recipe: Recipe, sizes: Sizes, trained: Trained) -> Trained:
    """The MMI stage. MMI keeps the tree and the alignments, so the network does not depend on it."""
    if not recipe.gmm.mmi_passes or recipe.gmm.tied_mixtures:
        return trained
    work, start = trained.work.given(recipe.gmm), trained.acoustics

    def train() -> Acoustics:
        maker = PieceMaker(start.front_end, _gmm_augmentation(recipe), data.training_noises, data.vocabulary.fillers)
        examples = partial(draw_examples, maker, start.triphones)
        mmi = MmiTrainer(recipe.gmm, start, trained.counts.senone_bigram(), examples, recipe.seed)
        learnt = mmi.train(work, trained.training)
        trainer = GmmTrainer(work, recipe, sizes, data.vocabulary, learnt.front_end)
        return replace(learnt, background=trainer.background(trained.pieces))

    return replace(trained, work=work, acoustics=work.stage("MMI", train))


def _with_mean_posteriors(data: Prepared, recipe: Recipe, trained: Trained, kind: type[Engine]) -> Trained:
    work, acoustics = trained.work.given(recipe.search.head_share), trained.acoustics
    sample = draws(trained.training[:_POSTERIOR_SHARDS], recipe.seed)

    def measured(engine: Engine) -> Array:
        task = partial(PosteriorSums.of, engine, PieceMaker.for_engine(engine, recipe.augment, data.training_noises))
        sums: PosteriorSums = work.stage(f"{engine.name} posteriors", lambda: work.sum("posteriors", task, sample))
        return sums.means()

    engine = kind(uncalibrated_model(data, recipe, acoustics))
    statistics = replace(acoustics.statistics, mean_posteriors=measured(engine.first_pass))
    head = acoustics.head and replace(acoustics.head, mean_posteriors=measured(engine)[FROM_DEFAULT_ENGINE])
    return replace(trained, acoustics=replace(acoustics, statistics=statistics, head=head))


def _usable(shards: list[Shard]) -> list[Shard]:
    return [shard for shard in shards if shard.has_labels]


def _relabelled(mels: list[Shard], labelled: list[Shard]) -> list[Shard]:
    return _usable([Shard(shard.clips, other.labels) for shard, other in zip(mels, labelled, strict=True)])
