"""What `sayso recognize` is given: files, folders and manifests."""

from collections.abc import Iterable
from pathlib import Path

from asr.audio.reading import is_audio
from asr.corpora.manifests import is_manifest, read_manifest
from asr.corpora.utterance import Utterance
from asr.errors import SaysoError
from asr.files import visible_files


def expand_inputs(inputs: Iterable[Path]) -> list[Utterance]:
    """Folders and manifests become the recordings in them."""
    utterances: list[Utterance] = []
    for path in inputs:
        if path.is_dir():
            if not (found := list(filter(is_audio, visible_files(path)))):
                raise SaysoError(f"{path}: no recordings in this folder")
            utterances += (Utterance(file, None) for file in found)
        else:
            utterances += read_manifest(path) if is_manifest(path) else [Utterance(path, None)]
    return utterances
