"""Where the encoder's weights come from, and the check that they are those on which a head was trained."""

import hashlib
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from asr.acoustic.encoder.whisper import Tensors, WhisperEncoder
from asr.arrays import Array
from asr.config import Within
from asr.errors import ModelError, missing_extra
from asr.features.fine_bands import FINE_BANDS

FOLDER_VARIABLE = "SAYSO_ENCODER"
_FILE = "model.safetensors"
_PREFIXES = ("model.encoder.", "encoder.")  # of a model with the decoder's output layer, and without
_LIBRARIES = "huggingface_hub safetensors"

Layers = tuple[Annotated[int, Within(1, 64)], ...]


@dataclass(frozen=True)
class EncoderConfig:
    """The encoder under a head, as `model.yaml` has it."""

    source: str  # a name on the model hub, or a folder
    layers: Layers  # whose outputs the head reads, counted from 1
    sha256: str  # of the encoder's tensors

    def __post_init__(self) -> None:
        if not self.layers:
            raise ValueError("the encoder needs at least one of its layers")


def describe_encoder(source: str, layers: Layers) -> EncoderConfig:
    """The encoder for a new head. It is downloaded if need be."""
    source = str(Path(source).resolve()) if Path(source).is_dir() else source
    path = _find(source, os.environ.get(FOLDER_VARIABLE))
    with _opened(path) as tensors:
        if tensors["conv1.weight"].shape[1] != FINE_BANDS:
            raise ModelError(f"{path}: only encoders of {FINE_BANDS} mel bands can be used")
        config = EncoderConfig(source, layers, _digest(tensors))
    open_encoder(config)  # so that a fault shows before hours of training
    return config


def open_encoder(config: EncoderConfig) -> WhisperEncoder:
    """A process loads it once."""
    return _load(config, os.environ.get(FOLDER_VARIABLE))


@lru_cache(1)
def _load(config: EncoderConfig, folder: str | None) -> WhisperEncoder:
    path = _find(config.source, folder)
    with _opened(path) as tensors:
        if _digest(tensors) != config.sha256:
            raise ModelError(f"{path}: not the weights on which this model's head was trained; {_remedy(path)}")
        if f"layers.{max(config.layers) - 1}.fc1.weight" not in tensors:
            raise ModelError(f"{path}: this encoder has no layer {max(config.layers)}")
        try:
            return WhisperEncoder(tensors)
        except KeyError as name:
            raise ModelError(f"{path}: not an encoder of Whisper, since it lacks {name}") from None


def _find(source: str, folder: str | None) -> Path:
    folder = folder or (source if Path(source).is_absolute() else None)
    if not folder:
        return _from_hub(source)
    path = Path(folder).expanduser() / _FILE
    if not path.is_file():
        raise ModelError(f"{path}: no such file; set {FOLDER_VARIABLE} to a folder with the {_FILE} of {source}")
    return path


def _from_hub(name: str) -> Path:
    """The network is asked only if the hub's cache lacks the file."""
    try:
        import huggingface_hub
    except ImportError:
        raise missing_extra("the large engine", "large", _LIBRARIES) from None
    try:
        if isinstance(cached := huggingface_hub.try_to_load_from_cache(name, _FILE), str):
            return Path(cached)
        # The download retries for half a minute. With no network, this fails at once.
        huggingface_hub.get_hf_file_metadata(huggingface_hub.hf_hub_url(name, _FILE))
        return Path(huggingface_hub.hf_hub_download(name, _FILE))
    except Exception as error:  # the client, its transports and the disk each have their own
        cause = str(error.__cause__ or error).strip().split("\n")[0] or type(error).__name__
        raise ModelError(
            f"cannot download the encoder {name}: {cause.rstrip('.')}. With no network, copy its {_FILE} from "
            f"https://huggingface.co/{name} into a folder, and set {FOLDER_VARIABLE} to that folder"
        ) from None


class _StoredTensors(Mapping[str, Array]):
    """The encoder's part of a file. A tensor is read when it is asked for, so only one is in memory at a time."""

    def __init__(self, file: Any) -> None:
        self._file = file
        stored: list[str] = file.keys()
        self._keys = {key.removeprefix(prefix): key for prefix in _PREFIXES for key in stored if key.startswith(prefix)}

    def __getitem__(self, name: str) -> Array:
        return np.asarray(self._file.get_tensor(self._keys[name]), np.float32)

    def __contains__(self, name: object) -> bool:
        return name in self._keys

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)


@contextmanager
def _opened(path: Path) -> Iterator[Tensors]:
    try:
        import safetensors
    except ImportError:
        raise missing_extra("the large engine", "large", _LIBRARIES) from None
    try:
        with safetensors.safe_open(path, "numpy") as file:
            tensors = _StoredTensors(file)
            if "conv1.weight" not in tensors:
                raise ModelError(f"{path}: holds no encoder of Whisper")
            yield tensors
    except (safetensors.SafetensorError, OSError, TypeError) as cause:
        raise ModelError(f"{path}: damaged or cut off ({cause}); {_remedy(path)}") from None


def _digest(tensors: Tensors) -> str:
    digest = hashlib.sha256()
    for name in sorted(tensors):
        digest.update(tensors[name].data)
    return digest.hexdigest()


def _remedy(path: Path) -> str:
    """In the hub's cache, the file is a link to its content."""
    return f"delete {path.resolve()}, and download it again"
