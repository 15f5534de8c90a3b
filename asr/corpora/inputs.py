"""What `sayso recognize` is given: files, folders and manifests."""

from collections.abc import Iterable
from pathlib import Path

from asr.corpora.folders import recordings_among
from asr.corpora.manifests import is_manifest, read_manifest
from asr.corpora.utterance import Utterance
from asr.files import visible_files


def expand_inputs(inputs: Iterable[Path]) -> list[Utterance]:
    """The recordings that the paths name, with those in folders and manifests."""
    utterances: list[Utterance] = []
    for path in inputs:
        if path.is_dir():
            utterances += (Utterance(file, None) for file in recordings_among(path, visible_files(path)))
        else:
            utterances += read_manifest(path) if is_manifest(path) else [Utterance(path, None)]
    return utterances
