"""The model on disk: a folder of YAML and NumPy arrays. docs/models.md describes the format."""

import shutil
import zlib
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from asr.acoustic.gmm import Mixtures
from asr.acoustic.hmm import Hmms, TyingTree
from asr.acoustic.model import Acoustics, Decision, Model, SearchConfig, Statistics
from asr.acoustic.network import Network
from asr.acoustic.phones import PhoneSet
from asr.acoustic.validation import check_acoustics
from asr.arrays import Array
from asr.config import Within, build_config, dump_config, read_yaml
from asr.errors import ModelError, SaysoError
from asr.features.front_end import FeatureConfig, FrontEnd
from asr.files import PathLike, read_text, replacing
from asr.lexicon.dictionary import Dictionary
from asr.lexicon.lexicon import Units

FORMAT = 1
_DESCRIPTION, _LEXICON = "model.yaml", "lexicon.dict"


@dataclass(frozen=True)
class _Description:
    format: int
    features: FeatureConfig
    units: Units
    own_lexicon: bool
    phones: tuple[str, ...]
    states: tuple[Annotated[int, Within(2, 20)], ...]
    search: SearchConfig
    decision: Decision
    checksums: dict[str, int]


def check_destination(folder: Path, overwrite: bool) -> None:
    """Even when asked to overwrite, only a model is ever replaced."""
    if not folder.exists() or (folder.is_dir() and not any(folder.iterdir())):
        return
    if not (folder / _DESCRIPTION).is_file():
        raise SaysoError(f"{folder}: exists and is not a model; choose another --output")
    if not overwrite:
        raise SaysoError(f"{folder}: holds a model already; add --force to replace it")


def save_model(model: Model, folder: Path, overwrite: bool = False, notes: str | None = None) -> None:
    """Files of the user's own in an overwritten folder, such as a model card, are kept."""
    check_destination(folder, overwrite)
    acoustics, arrays = model.acoustics, _arrays(model.acoustics)
    checksums = {name: zlib.crc32(array.data) for name, array in arrays.items()}
    description = _Description(
        FORMAT, acoustics.front_end.config, model.units, model.dictionary is not None,
        acoustics.phones.names, acoustics.phones.states, model.search, model.decision, checksums,
    )  # fmt: skip
    with replacing(folder) as scratch:
        shutil.copytree(folder, scratch) if folder.exists() else scratch.mkdir()
        for name, array in arrays.items():
            np.save(scratch / f"{name}.npy", array)
        if model.dictionary is not None:
            (scratch / _LEXICON).write_text(model.dictionary.text(), encoding="utf-8")
        if notes:
            (scratch / "training.txt").write_text(notes, encoding="utf-8", errors="backslashreplace")
        (scratch / _DESCRIPTION).write_text(dump_config(description), encoding="utf-8")


def load_model(path: PathLike) -> Model:
    folder = Path(path)
    if not (folder / _DESCRIPTION).is_file():
        raise ModelError(f"{folder}: no model here ({_DESCRIPTION} is missing)")
    content = read_yaml(folder / _DESCRIPTION, ModelError)
    version = content.get("format") if isinstance(content, dict) else None
    if version != str(FORMAT):
        newer = isinstance(version, str) and version.isdecimal() and float(version) > FORMAT
        cause = f"format {version} is newer than this sayso reads; upgrade sayso" if newer else "not a sayso model"
        raise ModelError(f"{folder}: {cause}")
    description = build_config(_Description, content, folder / _DESCRIPTION, ModelError)
    try:
        acoustics = _assemble(description, folder)
        check_acoustics(acoustics)
    except ValueError as cause:
        raise ModelError(f"{folder}: damaged: {cause}") from None
    lines = read_text(folder / _LEXICON, error=ModelError).split("\n") if description.own_lexicon else None
    dictionary = (
        None if lines is None else Dictionary(sorted(filter(None, lines), key=lambda line: line.split(" ")[0] + " "))
    )
    return Model(acoustics, description.units, dictionary, description.search, description.decision)


def _arrays(acoustics: Acoustics) -> dict[str, Array]:
    records: dict[str, Any] = {
        "front_end": acoustics.front_end,
        "tree": acoustics.triphones.tree,
        "triphones": acoustics.triphones.mixtures,
        "monophones": acoustics.monophones.mixtures,
        "background": acoustics.background,
        "network": acoustics.network,
        "statistics": acoustics.statistics,
    }
    named = {
        f"{prefix}.{field.name}": getattr(record, field.name)
        for prefix, record in records.items()
        for field in fields(record)
    }
    named |= {"triphones.stay": acoustics.triphones.stay, "monophones.stay": acoustics.monophones.stay}
    del named["front_end.config"]
    return {name: np.ascontiguousarray(array, _stored_type(name)) for name, array in named.items()}


def _stored_type(name: str) -> str:
    if name.startswith("tree."):
        return "?" if name == "tree.questions" else "<i4"
    return "<f2" if name.startswith("network.") else "<f4"


def _assemble(description: _Description, folder: Path) -> Acoustics:
    def read(name: str) -> Array:
        try:
            # Mapping checks the header's shape against the file's size before anything is allocated.
            array = np.load(folder / f"{name}.npy", mmap_mode="r", allow_pickle=False)
            whole = array.dtype == _stored_type(name) and zlib.crc32(array.data) == description.checksums.get(name)
        except Exception:  # a broken header raises almost anything
            whole = False
        if not whole:
            raise ValueError(f"{name}.npy is missing, cut off or changed")
        return np.array(array, np.float32 if array.dtype.kind == "f" else None, order="C")

    def record(kind: Any, prefix: str, *given: Any) -> Any:
        return kind(*given, *(read(f"{prefix}.{field.name}") for field in fields(kind)[len(given) :]))

    phones = PhoneSet(description.phones, description.states)
    if not 2 <= len(phones.numbers) == len(phones.states) == len(phones) < 2**15:
        raise ValueError("the phones and their states do not match")
    return Acoustics(
        record(FrontEnd, "front_end", description.features),
        Hmms(phones, record(TyingTree, "tree"), record(Mixtures, "triphones"), read("triphones.stay")),
        Hmms(phones, TyingTree.untied(phones), record(Mixtures, "monophones"), read("monophones.stay")),
        record(Mixtures, "background"),
        record(Network, "network"),
        record(Statistics, "statistics"),
    )
