"""The model on disk: a folder of YAML and NumPy arrays. docs/models.md describes the format."""

import shutil
import zlib
from collections.abc import Collection
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from asr.acoustic.description import (
    DESCRIPTION,
    FORMAT,
    NO_NETWORK,
    Description,
    calibration_path,
    calibration_text,
    read_calibration,
    read_description,
)
from asr.acoustic.encoder.head import Head, HeadNetwork, Standardizer
from asr.acoustic.gmm import Mixtures
from asr.acoustic.hmm import Hmms, TyingTree
from asr.acoustic.model import Acoustics, Model, Statistics
from asr.acoustic.networks.architectures import ARCHITECTURES
from asr.acoustic.networks.network import Network
from asr.acoustic.phones import PhoneSet
from asr.acoustic.validation import check_acoustics
from asr.arrays import Array
from asr.atomic import LOST_AND_FOUND, replacing
from asr.config import dump_config
from asr.errors import ModelError, SaysoError
from asr.features.front_end import FrontEnd
from asr.files import PathLike, read_text
from asr.lexicon.dictionary import Dictionary

_LEXICON = "lexicon.dict"
_RIVALS = "rivals.txt"
_TEMPLATES = "network.templates"
_HEAD_POSTERIORS = "encoder.mean_posteriors"
_OPTIONAL_FILES = ("network.*.npy", "head.*.npy", "encoder.*.npy", "calibration.*.json")


def check_destination(folder: Path, overwrite: bool) -> None:
    """Refuse a folder that may not be written. Even when asked to overwrite, only a model is ever replaced."""
    if not folder.exists() or (folder.is_dir() and all(map(_is_the_systems, folder.iterdir()))):
        return
    if not _is_model(folder):
        raise SaysoError(f"{folder}: exists and is not a model; choose another --output")
    if not overwrite:
        raise SaysoError(f"{folder}: holds a model already; add --force to replace it")


def save_model(model: Model, folder: Path, overwrite: bool = False, notes: str | None = None) -> None:
    """Write the folder atomically. Files of the user's own in an overwritten folder, such as a model card, are kept."""
    check_destination(folder, overwrite)
    acoustics, arrays = model.acoustics, _arrays(model.acoustics)
    if model.templates:
        arrays[_TEMPLATES] = np.concatenate(list(model.templates.values())).astype(_stored_type(_TEMPLATES))
    description = Description(
        format=FORMAT,
        features=acoustics.front_end.config,
        units=model.units,
        own_lexicon=model.dictionary is not None,
        phones=acoustics.phones.names,
        states=acoustics.phones.states,
        search=model.search,
        checksums=_checksums(arrays),
        decision=model.decision,
        network=acoustics.network.architecture if acoustics.network else NO_NETWORK,
        calibrations=tuple(model.calibrations),
        templates={word: len(steps) for word, steps in model.templates.items()},
        gmm_scale=acoustics.gmm_scale,
        own_rivals=bool(model.rivals),
        encoder=acoustics.head.encoder if acoustics.head else None,
    )
    with replacing(folder) as scratch:
        if folder.exists():
            shutil.copytree(folder, scratch, ignore=shutil.ignore_patterns(*_OPTIONAL_FILES, LOST_AND_FOUND))
        scratch.mkdir(exist_ok=True)
        for name, array in arrays.items():
            np.save(scratch / f"{name}.npy", array)
        for engine, calibration in model.calibrations.items():
            calibration_path(scratch, engine).write_text(calibration_text(calibration), encoding="utf-8")
        if model.dictionary is not None:
            (scratch / _LEXICON).write_text(model.dictionary.text(), encoding="utf-8")
        if model.rivals:
            (scratch / _RIVALS).write_text("".join(word + "\n" for word in model.rivals), encoding="utf-8")
        if notes:
            (scratch / "training.txt").write_text(notes, encoding="utf-8", errors="backslashreplace")
        (scratch / DESCRIPTION).write_text(dump_config(description), encoding="utf-8")


class StoredModel:
    """A model folder, of which only the description has been read so far."""

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder)
        self._description, self._embedded_calibrations = read_description(self.folder)

    @property
    def has_network(self) -> bool:
        return self._description.network != NO_NETWORK

    @property
    def has_head(self) -> bool:
        return self._description.encoder is not None

    def load(self, with_network: bool = True, with_head: bool = True, engines: Collection[str] | None = None) -> Model:
        """The model, with the calibrations of those engines, or of all. The other files are never opened."""
        folder, description = self.folder, self._description
        if not (with_network and with_head):
            description = replace(description, encoder=None)
        if not with_network:
            description = replace(description, network=NO_NETWORK)
        try:
            acoustics = _assemble(description, folder)
            check_acoustics(acoustics)
            templates = _read_templates(description, folder, acoustics)
        except ValueError as cause:
            raise ModelError(f"{folder}: damaged: {cause}") from None
        calibrations = {
            name: self._embedded_calibrations.get(name) or read_calibration(calibration_path(folder, name))
            for name in description.calibrations
            if engines is None or name in engines
        }
        dictionary = _read_lexicon(folder) if description.own_lexicon else None
        rivals = tuple(read_text(folder / _RIVALS, error=ModelError).split()) if description.own_rivals else ()
        units, search, decision = description.units, description.search, description.decision
        return Model(acoustics, units, dictionary, search, decision, calibrations, templates, rivals)


def load_model(folder: PathLike) -> Model:
    """All of a model, as is needed to save a changed copy."""
    return StoredModel(folder).load()


def as_stored(acoustics: Acoustics) -> Acoustics:
    """The acoustics with the networks rounded as on disk, so that a calibration is fitted to what users run."""

    def rounded(array: Array) -> Array:
        return array.astype(_stored_type("network."))

    network, head = acoustics.network, acoustics.head
    head = head and replace(head, network=head.network.mapped(rounded))
    return replace(acoustics, network=network and network.mapped(rounded), head=head)


def checksums_of(acoustics: Acoustics) -> dict[str, int]:
    """They tell one acoustic model from another."""
    return _checksums(_arrays(acoustics))


def _checksums(arrays: dict[str, Array]) -> dict[str, int]:
    return {name: zlib.crc32(array.data) for name, array in arrays.items()}


def _read_lexicon(folder: Path) -> Dictionary:
    lines = filter(None, read_text(folder / _LEXICON, error=ModelError).split("\n"))
    return Dictionary.of((word, phones) for word, _, phones in (line.partition(" ") for line in lines))


def _is_the_systems(entry: Path) -> bool:
    return entry.name in (LOST_AND_FOUND, ".DS_Store")


def _is_model(folder: Path) -> bool:
    """Whether the folder holds a model. A damaged model is still one, but another program's `model.yaml` is not."""
    return (folder / DESCRIPTION).is_file() and any(folder.glob("triphones.*.npy"))


def _arrays(acoustics: Acoustics) -> dict[str, Array]:
    records: dict[str, Any] = {
        "front_end": acoustics.front_end,
        "tree": acoustics.triphones.tree,
        "triphones": acoustics.triphones.mixtures,
        "monophones": acoustics.monophones.mixtures,
        "background": acoustics.background,
        "statistics": acoustics.statistics,
    }
    if acoustics.head:
        records["encoder"] = acoustics.head.standardizer
    named = {
        f"{prefix}.{field.name}": getattr(record, field.name)
        for prefix, record in records.items()
        for field in fields(record)
    }
    named |= {"triphones.stay": acoustics.triphones.stay, "monophones.stay": acoustics.monophones.stay}
    del named["front_end.config"]
    if acoustics.network:
        named |= _network_arrays("network", acoustics.network)
    if acoustics.head:
        named |= _network_arrays("head", acoustics.head.network)
        named[_HEAD_POSTERIORS] = acoustics.head.mean_posteriors
    return {name: np.ascontiguousarray(array, _stored_type(name)) for name, array in named.items()}


def _network_arrays(prefix: str, network: Network) -> dict[str, Array]:
    return {f"{prefix}.{file}": network.weights[field] for field, file in network.file_names().items()}


def _stored_type(name: str) -> str:
    if name.startswith("tree."):
        return "?" if name == "tree.questions" else "<i4"
    return "<f2" if name.startswith(("network.", "head.")) else "<f4"


def _read_array(description: Description, folder: Path, name: str) -> Array:
    try:
        # Mapping checks the header's shape against the file's size before anything is allocated.
        array = np.load(folder / f"{name}.npy", mmap_mode="r", allow_pickle=False)
        whole = array.dtype == _stored_type(name) and zlib.crc32(array.data) == description.checksums.get(name)
    except Exception:  # a broken header raises almost anything
        whole = False
    if not whole:
        raise ValueError(f"{name}.npy is missing, cut off or changed")
    return np.array(array, order="C")


def _read_templates(description: Description, folder: Path, acoustics: Acoustics) -> dict[str, Array]:
    """The enrolled words' templates. They are the network's view of the words, so they mean nothing without it."""
    if not (description.templates and acoustics.network):
        return {}
    steps = _read_array(description, folder, _TEMPLATES).astype(np.float32)
    lengths = list(description.templates.values())
    if steps.shape != (sum(lengths), acoustics.network.width):
        raise ValueError("the templates do not match their words")
    return dict(zip(description.templates, np.split(steps, np.cumsum(lengths)[:-1]), strict=True))


def _assemble(description: Description, folder: Path) -> Acoustics:
    read = partial(_read_array, description, folder)

    def record(kind: Any, prefix: str, *given: Any) -> Any:
        return kind(*given, *(read(f"{prefix}.{field.name}") for field in fields(kind)[len(given) :]))

    def weights(kind: type[Network], prefix: str) -> dict[str, Array]:
        return {field: read(f"{prefix}.{file}") for field, file in kind.file_names().items()}

    phones = PhoneSet(description.phones, description.states)
    if not 2 <= len(phones.numbers) == len(phones.states) == len(phones) < 2**15:
        raise ValueError("the phones and their states do not match")
    network = head = None
    if architecture := ARCHITECTURES.get(description.network):
        network = architecture(**weights(architecture, "network"))
    if description.encoder:
        on_top = HeadNetwork(**weights(HeadNetwork, "head"))
        head = Head(description.encoder, record(Standardizer, "encoder"), on_top, read(_HEAD_POSTERIORS))
    return Acoustics(
        record(FrontEnd, "front_end", description.features),
        Hmms(phones, record(TyingTree, "tree"), record(Mixtures, "triphones"), read("triphones.stay")),
        Hmms(phones, TyingTree.untied(phones), record(Mixtures, "monophones"), read("monophones.stay")),
        record(Mixtures, "background"),
        network,
        record(Statistics, "statistics"),
        description.gmm_scale,
        head,
    )
