"""What a training recipe may set. Sizes left at `auto` follow the amount of speech."""

from dataclasses import dataclass, field, fields, replace
from typing import Annotated, Literal

from asr.acoustic.encoder.weights import Layers
from asr.acoustic.model import SearchConfig
from asr.config import Share, Within
from asr.engines.registry import GMM
from asr.features.front_end import FeatureConfig

_Passes = Annotated[int, Within(1, 200)]
_States = Annotated[int, Within(2, 20)]
_Gaussians = Annotated[int, Within(1, 256)]
_HOURS_PER_REPLICA = 30
_MOST_REPLICAS = 32


@dataclass(frozen=True)
class UnitsRecipe:
    """What the HMMs stand for, and how many states they have."""

    kind: Literal["english", "lexicon", "letters", "words"] | None = None
    tonal: bool = False  # a unit that ends in a digit is a final with that tone; the others are initials
    states: _States = 3
    final_states: _States = 5


@dataclass(frozen=True)
class GmmRecipe:
    """The sizes and passes of the GMM-HMMs."""

    senones: Annotated[int, Within(1, 20000)] | None = None
    gaussians: _Gaussians | None = None
    tied_mixtures: bool = False  # the senones of a phone share Gaussians, and differ in their weights
    method: Literal["viterbi", "baum-welch"] = "viterbi"
    monophone_passes: _Passes = 16
    triphone_passes: _Passes = 10
    mmi_passes: Annotated[int, Within(0, 200)] = 0  # of boosted MMI, after maximum likelihood
    mmi_boost: Annotated[float, Within(0, 2)] = 0.1
    lda: Annotated[int, Within(0, 200)] = 40  # features after LDA and MLLT; 0 keeps the deltas
    variance_floor: Annotated[float, Within(1e-6, 1)] = 0.02  # as a share of the overall variance
    min_gaussian_frames: Annotated[int, Within(1, 10000)] = 20
    min_senone_frames: Annotated[int, Within(1, 100000)] = 100


@dataclass(frozen=True)
class NetworkRecipe:
    """The network's size, and how it learns."""

    width: Annotated[int, Within(8, 2048)] | None = None
    layers: Annotated[int, Within(1, 16)] = 6
    sequence: Share = 0.7  # the weight of MMI against cross entropy, in the later part of training
    epochs: Annotated[float, Within(0.01, 1000)] | None = None
    learning_rate: Annotated[float, Within(0, 1)] = 0.006
    weight_decay: Share = 0.05
    teams: Annotated[int, Within(1, 1024)] | None = None  # replicas, which learn side by side, and are averaged
    start: Literal["random", "bundled"] = "random"  # the bundled network brings its own width and layers
    teacher_share: Share = 0.5  # of its targets, which the head gives when the large engine is trained too


@dataclass(frozen=True)
class HeadRecipe:
    """The large engine's encoder, and the head on it. What is not set here is as for the network."""

    encoder: str = "openai/whisper-base"  # on the model hub, or a folder
    encoder_layers: Layers = (4, 5, 6)
    width: Annotated[int, Within(8, 2048)] = 256
    layers: Annotated[int, Within(1, 16)] = 3
    copies: Annotated[int, Within(1, 100)] | None = None  # of the corpus, each distorted in its own way, and encoded
    epochs: Annotated[float, Within(0.01, 1000)] | None = None
    learning_rate: Annotated[float, Within(0, 1)] = 0.004


@dataclass(frozen=True)
class AugmentRecipe:
    """The share of training pieces that each distortion touches."""

    cut: Share = 0.9  # of the sentences, cut into pieces at word boundaries
    tempo: Share = 0.8
    warp: Share = 0.8
    high_voice: Share = 0.2  # a child's short vocal tract and high pitch
    reverb: Share = 0.25
    noise: Share = 0.6
    busy_room: Share = 0.0  # clatter and other voices, which go on for a while before and after
    lowest_snr: Annotated[float, Within(-20, 20)] = 0.0  # in decibels
    channel: Share = 0.8
    damage: Share = 0.12  # of those whose channel changes, which are clipped or go through a codec
    gate: Share = 0.0  # noise suppression, which mutes whatever is weak
    telephone: Share = 0.2
    mask: Share = 0.5
    splice: Share = 0.0  # of the words said alone, whose parts also make new words
    quiet_word: Share = 0.0  # of the pieces, which trail off; and of the clips, which get a weaker word after one
    filled_pause: Share = 0.3  # of the English sentences, whose sounds also make an "um" or an "uh"

    def undistorted(self) -> "AugmentRecipe":
        """The recipe that only cuts."""
        return replace(self, **{share.name: 0.0 for share in fields(self) if share.name not in ("cut", "lowest_snr")})


@dataclass(frozen=True)
class CalibrationRecipe:
    """What is held out, and how many trials are simulated on it."""

    speakers: Annotated[float, Within(0.01, 0.5)] = 0.1  # the share held out of acoustic training
    words: tuple[str, ...] = ()  # clips of these words alone are held out too, whoever says them
    trials: Annotated[int, Within(100, 1_000_000)] = 4000
    longest_list: Annotated[int, Within(1, 100_000)] = 12000
    threshold: Share = 0.7
    gmm_caution: Annotated[float, Within(0, 5)] = 0.0  # log odds, taken off the GMM engine's confidence in an entry

    def caution(self, engine: str) -> float:
        return self.gmm_caution if engine == GMM else 0.0


@dataclass(frozen=True)
class Recipe:
    """A training recipe. Its fields are the keys of the YAML file."""

    seed: Annotated[int, Within(0, 2**31)] = 0
    features: FeatureConfig | None = None
    units: UnitsRecipe = field(default_factory=UnitsRecipe)
    gmm: GmmRecipe = field(default_factory=GmmRecipe)
    network: NetworkRecipe = field(default_factory=NetworkRecipe)
    head: HeadRecipe = field(default_factory=HeadRecipe)
    augment: AugmentRecipe = field(default_factory=AugmentRecipe)
    search: SearchConfig = field(default_factory=SearchConfig)
    calibration: CalibrationRecipe = field(default_factory=CalibrationRecipe)


@dataclass(frozen=True)
class Sizes:
    """The sizes of one run: the recipe's, or else those that suit the corpus."""

    senones: int
    gaussians: int
    width: int
    epochs: float
    replicas: int
    head_copies: int
    head_epochs: float


def choose_sizes(recipe: Recipe, hours: float) -> Sizes:
    gmm, network, head = recipe.gmm, recipe.network, recipe.head
    return Sizes(
        senones=gmm.senones or round(450 * hours**0.35),
        gaussians=gmm.gaussians or (4 if hours < 0.3 else 8 if hours < 40 else 16),
        width=network.width or 32 * min(max(round(4.2 * hours**0.23), 2), 16),
        epochs=network.epochs or min(max(28 * hours**-0.3, 4), 150),
        replicas=network.teams or min(max(int(hours / _HOURS_PER_REPLICA), 1), _MOST_REPLICAS),
        head_copies=head.copies or min(max(round(7 * hours**-0.3), 1), 10),
        head_epochs=head.epochs or min(max(14 * hours**-0.3, 2), 40),
    )
