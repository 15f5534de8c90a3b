"""From a corpus's name to its tasks: download, unpack, plan and write."""

import shutil
from contextlib import suppress
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from asr.datasets.catalogue import Archive, Dataset
from asr.datasets.downloading import download
from asr.datasets.plan import Plan
from asr.datasets.unpacking import unpack
from asr.errors import SaysoError
from asr.jobs.workspace import Progress, fingerprint

_DOWNLOADS = "downloads"


def prepare(dataset: Dataset, origin: str | None, output: Path, overwrite: bool, progress: Progress) -> Plan:
    """`origin` is a folder, an archive, or an archive's address; by default the makers'.

    What is downloaded stays in the output folder until all is written, so that a second try can go on from it.
    """
    progress.say(f"{dataset.credit}. Licence: {dataset.licence}.")
    scratch = output / _DOWNLOADS / dataset.name
    plan: Plan = _function(dataset.builder)(_source_folder(dataset, origin, scratch, progress))
    plan.write(output, overwrite, progress)
    if not (origin and Path(origin).resolve().is_relative_to(scratch.resolve())):
        shutil.rmtree(scratch, ignore_errors=True)
    with suppress(OSError):
        scratch.parent.rmdir()
    return plan


def _source_folder(dataset: Dataset, origin: str | None, scratch: Path, progress: Progress) -> Path:
    if origin and origin.startswith(("http://", "https://")):
        return _downloaded(Archive(origin), scratch, progress)
    if origin:
        if not (path := Path(origin)).exists():
            raise SaysoError(f"{path}: no such folder or archive")
        return path if path.is_dir() else _unpacked(path, scratch, progress)
    if dataset.archive:
        return _downloaded(dataset.archive, scratch, progress)
    if not dataset.fetcher:
        raise SaysoError(
            f"{dataset.name} cannot be downloaded here; get it from {dataset.sign_in}, and name it with --from"
        )
    _function(dataset.fetcher)(scratch, progress)
    return scratch


def _downloaded(archive: Archive, scratch: Path, progress: Progress) -> Path:
    path = scratch / f"archive-{fingerprint(archive.url)}"
    progress.say(f"Downloading {archive.url}")
    download(archive.url, path, archive.checksum, progress)
    return _unpacked(path, scratch, progress)


def _unpacked(archive: Path, scratch: Path, progress: Progress) -> Path:
    folder = scratch / "unpacked"
    shutil.rmtree(folder, ignore_errors=True)
    unpack(archive, folder, progress)
    return folder


def _function(name: str) -> Any:
    return resolve_name(f"asr.datasets.sources.{name}")
