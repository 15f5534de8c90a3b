"""What a model's text files say, in every format there has been. docs/models.md describes them."""

import dataclasses
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any

from asr import limits
from asr.acoustic.encoder.weights import EncoderConfig
from asr.acoustic.model import DecisionConfig, SearchConfig
from asr.acoustic.networks.architectures import ARCHITECTURES
from asr.acoustic.networks.time_delay import TimeDelayNetwork
from asr.config import Share, Within, build_config, unknown_name
from asr.errors import ModelError
from asr.features.front_end import FeatureConfig
from asr.files import read_text
from asr.lexicon.lexicon import Units
from asr.yaml_files import read_yaml
from confidence.decision import Calibration, Tuning
from confidence.fusion import Fusion
from confidence.rules import FUSION
from confidence.uses import Use

FORMAT = 3
DESCRIPTION = "model.yaml"
NO_NETWORK = "none"
_ENGINE_OF_FORMAT_1 = "hybrid"


@dataclass(frozen=True)
class _Shared:
    format: int
    features: FeatureConfig
    units: Units
    own_lexicon: bool
    phones: tuple[str, ...]
    states: tuple[Annotated[int, Within(2, 20)], ...]
    search: SearchConfig
    checksums: dict[str, int]


@dataclass(frozen=True)
class Description(_Shared):
    """The content of `model.yaml`. Its fields are the keys."""

    decision: DecisionConfig
    network: str  # its architecture
    calibrations: tuple[str, ...]  # the engines that have one
    templates: dict[str, Annotated[int, Within(1, 100_000)]] = field(default_factory=dict)  # each word's steps
    gmm_scale: Annotated[float, Within(0.01, 10)] = 1.0
    own_rivals: bool = False
    encoder: EncoderConfig | None = None  # under its head, if it has one

    def __post_init__(self) -> None:
        if self.network not in (*ARCHITECTURES, NO_NETWORK):
            raise ValueError(unknown_name("network", self.network, (*ARCHITECTURES, NO_NETWORK)))
        if self.encoder and self.network == NO_NETWORK:
            raise ValueError("a model with an encoder needs a network")
        if not all(map(str.isalnum, self.calibrations)):  # they become file names
            raise ValueError("calibrations must be names of engines")


@dataclass(frozen=True)
class _DecisionOfFormat1:
    threshold: Share
    poor_entropy: float
    fusion: Fusion
    scale: Annotated[float, Within(1e-6, 1e6)] = 1.0
    shift: float = 0.0


@dataclass(frozen=True)
class _Format1(_Shared):
    decision: _DecisionOfFormat1


def read_description(folder: Path) -> tuple[Description, dict[str, Calibration]]:
    """The description in today's format, and the calibrations that it holds in itself, as format 1 does."""
    path = folder / DESCRIPTION
    if not path.is_file():
        raise ModelError(f"{folder}: no model here ({DESCRIPTION} is missing)")
    content = read_yaml(path, ModelError)
    version = content.get("format") if isinstance(content, dict) else None
    if version == "1":
        description, calibrations = _from_format_1(build_config(_Format1, content, path, ModelError), path)
        return _from_format_2(description), calibrations
    if version == "2":
        return _from_format_2(build_config(Description, content, path, ModelError)), {}
    if version == str(FORMAT):
        return build_config(Description, content, path, ModelError), {}
    is_newer = isinstance(version, str) and version.isdecimal() and float(version) > FORMAT
    cause = f"format {version} is newer than this sayso reads; upgrade sayso" if is_newer else "not a sayso model"
    raise ModelError(f"{folder}: {cause}")


def calibration_path(folder: Path, engine: str) -> Path:
    return folder / f"calibration.{engine}.json"


def read_calibration(path: Path) -> Calibration:
    try:
        content = json.loads(read_text(path, limits.CONFIG_BYTES, ModelError), parse_float=str, parse_int=str)
    except (ValueError, RecursionError):
        raise ModelError(f"{path}: damaged: not valid JSON") from None
    return build_config(Calibration, content, path, ModelError)


def calibration_text(calibration: Calibration) -> str:
    return json.dumps(dataclasses.asdict(calibration)) + "\n"


def _from_format_2(old: Description) -> Description:
    """Its calibration has met no hesitations, so it would trust whatever they had explained away."""
    return dataclasses.replace(old, search=dataclasses.replace(old.search, hesitation_penalty=None))


def _from_format_1(old: _Format1, path: Path) -> tuple[Description, dict[str, Calibration]]:
    decision = old.decision
    try:
        calibration = Calibration(decision.poor_entropy, {FUSION: {Use.ENTRY: decision.fusion}})
    except ValueError as cause:
        raise ModelError(f"{path}: {cause}") from None
    tunings = {f"{_ENGINE_OF_FORMAT_1} {FUSION}": Tuning(decision.threshold, decision.scale, decision.shift)}
    shared: dict[str, Any] = vars(old) | {"decision": DecisionConfig(decision.threshold, tunings)}
    description = Description(**shared, network=TimeDelayNetwork.architecture, calibrations=(_ENGINE_OF_FORMAT_1,))
    return description, {_ENGINE_OF_FORMAT_1: calibration}
