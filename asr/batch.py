"""Recognizing many files, in order, on one core or several."""

import multiprocessing
import signal
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

from asr.audio.reading import is_audio
from asr.corpora.manifests import is_manifest, read_manifest
from asr.errors import SaysoError
from asr.files import visible_files

_Result = TypeVar("_Result")
_CHUNK = 16
_inherited: list[Callable[[Path], object]] = []


def expand_inputs(inputs: Iterable[Path]) -> list[Path]:
    """Folders and manifests become the recordings in them."""
    files = []
    for path in inputs:
        if path.is_dir():
            if not (found := list(filter(is_audio, visible_files(path)))):
                raise SaysoError(f"{path}: no recordings in this folder")
            files += found
        else:
            files += [utterance.audio for utterance in read_manifest(path)] if is_manifest(path) else [path]
    return files


def map_files(task: Callable[[Path], _Result], files: Sequence[Path], jobs: int) -> Iterator[_Result]:
    # The first file loads the compiled code, once for all the workers.
    yield from map(task, files[:1] if jobs > 1 else files)
    if jobs == 1 or len(files) < 2:
        return
    # Forked workers share the model and graph. Where forking is unsafe threads serve, as the kernels free the GIL.
    pool: ProcessPoolExecutor | ThreadPoolExecutor
    if sys.platform == "linux":
        pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("fork"), _inherit, (task,))
        task = _run_inherited  # type: ignore[assignment]
    else:
        pool = ThreadPoolExecutor(jobs)
    try:
        yield from pool.map(task, files[1:], chunksize=max(min(_CHUNK, len(files) // (4 * jobs)), 1))
    finally:
        pool.shutdown(cancel_futures=True)


def _inherit(task: Callable[[Path], object]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _inherited.append(task)


def _run_inherited(path: Path) -> object:
    return _inherited[0](path)
