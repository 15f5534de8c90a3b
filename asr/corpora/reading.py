"""The one way in for corpora. Each is recognized by its shape."""

import os
from collections.abc import Callable, Hashable, Iterable
from pathlib import Path

from asr.audio.formats import is_audio
from asr.corpora import columns, folders
from asr.corpora.kaldi import KALDI_RECORDINGS, read_kaldi
from asr.corpora.lhotse import without_recording_sets
from asr.corpora.manifests import NoManifest, is_manifest, read_manifest
from asr.corpora.parts import Part, names, notice_choice, part_of
from asr.corpora.sphinx import SPHINX_SUFFIXES, read_sphinx
from asr.corpora.utterance import Utterance
from asr.errors import SaysoError
from asr.files import is_hidden, visible_files
from asr.notices import notice, notice_first

_Reader = Callable[[Path], list[Utterance]]


def read_corpora(paths: Iterable[Path], all_parts: bool = False) -> list[Utterance]:
    """The utterances of corpora that must have transcripts. Every corpus that cannot be read is named in one error."""
    utterances, faults = [], []
    for path in paths:
        try:
            utterances += _with_transcripts(path, read_corpus(path, all_parts))
        except SaysoError as error:
            faults.append(str(error))
    if faults:
        raise SaysoError("\n".join(faults))
    return utterances


def read_corpus(path: Path, all_parts: bool = False) -> list[Utterance]:
    """Of a folder, only the training parts are read, unless `all_parts` are wanted."""
    if not os.path.exists(path):
        raise SaysoError(f"{path}: no such corpus")
    if path.is_dir():
        return _folder(path, all_parts)
    if is_audio(path):
        return folders.with_transcript_beside(path)
    if utterances := _listing(path):
        return utterances
    raise SaysoError(f"{path}: not a corpus; give a folder, or a manifest as .jsonl, .csv or .tsv")


def read_recordings(paths: Iterable[Path]) -> list[Utterance]:
    """What there is to recognize. Any other file counts as a recording, and fails alone if it is none."""
    utterances: list[Utterance] = []
    for path in paths:
        utterances += _all_recordings(path) if os.path.isdir(path) else _listing(path) or [Utterance(path, None)]
    return utterances


def _with_transcripts(path: Path, utterances: list[Utterance]) -> list[Utterance]:
    if all(utterance.text is None for utterance in utterances):
        column = f"name a column {' or '.join(columns.TEXT[:3])}"
        beside = "put a .txt beside each recording, or use a folder for each word"
        raise SaysoError(f"{path}: no transcripts; {column if is_manifest(path) else beside}")
    if is_manifest(path):
        notice_first(
            [f"{path}: {u.name} has empty text, so it is taken as non-speech" for u in utterances if u.text == ""]
        )
    return utterances


def _listing(path: Path) -> list[Utterance]:
    """What a file lists. Nothing, if it is no listing."""
    if is_manifest(path):
        return read_manifest(path)
    if path.name == KALDI_RECORDINGS:
        return read_kaldi(path.parent)
    if path.suffix.lower() in SPHINX_SUFFIXES:
        return read_sphinx(path, visible_files(path.absolute().parent.parent))
    return folders.read_path_list(path)


def _folder(folder: Path, all_parts: bool) -> list[Utterance]:
    files = visible_files(folder)
    return (
        _listed(folder, files, all_parts)
        or _in_part_folders(folder, files, all_parts)
        or folders.read_loose_files(folder, files if all_parts else folders.without_held_out(folder, files))
    )


def _all_recordings(folder: Path) -> list[Utterance]:
    """What a folder's listings name, and its other recordings, whole."""
    files = visible_files(folder)
    has_recordings = any(map(is_audio, files))
    try:
        listed = _listed(folder, files, all_parts=True) or _each_once(
            _listed(part, visible_files(part), all_parts=True) for part in _part_folders(folder, files)
        )
    except SaysoError as error:
        if not has_recordings:
            raise
        notice(f"{error}; so the folder's recordings are taken whole")
        listed = []
    if listed and not has_recordings:
        return listed
    missing = {utterance.audio for utterance in listed if not os.path.exists(utterance.audio)}
    notice_first([f"{audio}: listed, but not there" for audio in sorted(missing)])
    named = {os.path.abspath(utterance.audio) for utterance in listed}
    recordings = list(filter(is_audio, files)) if listed else folders.recordings_among(folder, files)
    utterances = [Utterance(audio, None) for audio in recordings if os.path.abspath(audio) not in named]
    utterances += (utterance for utterance in listed if utterance.audio not in missing)
    return sorted(utterances, key=lambda utterance: utterance.audio)


def _listed(folder: Path, files: list[Path], all_parts: bool) -> list[Utterance]:
    """What the folder's own listings name. Nothing, if it has none."""
    if folder / KALDI_RECORDINGS in files:
        return read_kaldi(folder)
    manifests = without_recording_sets([file for file in files if file.parent == folder and is_manifest(file)])
    id_files = [file for file in files if file.suffix.lower() == ".fileids"]
    from_manifests = _of_parts(folder, manifests, _manifest_if_any, all_parts)
    return from_manifests or _of_parts(folder, id_files, lambda listing: read_sphinx(listing, files), all_parts)


def _in_part_folders(folder: Path, files: list[Path], all_parts: bool) -> list[Utterance]:
    """The utterances of a corpus that has a folder for each part, as LibriSpeech and Kaldi's recipes do."""
    parts = _part_folders(folder, files)
    has_listings = any(_is_listing(file) and file.parent in parts for file in files)
    kinds = set(map(part_of, parts))
    if Part.TRAINING not in kinds or not (has_listings or Part.HELD_OUT in kinds):
        return []
    noises = list(filter(folders.is_noise_folder, _subfolders(folder)))
    others = [path for path in _subfolders(folder) if path not in parts + noises]
    utterances = _of_parts(folder, parts, lambda part: _folder(part, all_parts), all_parts, others)
    return utterances + [utterance for noise in noises for utterance in _folder(noise, all_parts)]


def _part_folders(folder: Path, files: list[Path]) -> list[Path]:
    """Nothing but recordings in a folder named `train` are takes of that word, and no part."""
    named = (path for path in _subfolders(folder) if part_of(path) in (Part.TRAINING, Part.HELD_OUT))
    return [
        path
        for path in named
        if any(file.is_relative_to(path) and not (file.parent == path and is_audio(file)) for file in files)
    ]


def _subfolders(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if path.is_dir() and not is_hidden(path))


def _is_listing(file: Path) -> bool:
    return file.name == KALDI_RECORDINGS or is_manifest(file)


def _of_parts(
    folder: Path, parts: list[Path], read: _Reader, all_parts: bool, others: Iterable[Path] = ()
) -> list[Utterance]:
    """The utterances of all those parts, or of the ones that are fittest for training. `others` are only named."""
    groups = [parts] if all_parts else [[path for path in parts if part_of(path) == part] for part in Part]
    for rank, group in enumerate(groups):
        found = {path: utterances for path in group if (utterances := read(path))}
        if not found:
            continue
        if not all_parts and len(found) > 1 and rank >= Part.HELD_OUT:
            raise SaysoError(f"{folder}: holds no training part; name one of {names(list(found))}")
        notice_choice(folder, list(found), [*(path for later in groups[rank + 1 :] for path in later), *others])
        return _each_once(found.values())
    return []


def _manifest_if_any(path: Path) -> list[Utterance]:
    """A file may only have a manifest's ending, as a stray `info.json` does."""
    try:
        return read_manifest(path, may_be_results=False)
    except NoManifest as cause:
        notice(f"passed over as no manifest: {cause}")
        return []


def _each_once(listings: Iterable[list[Utterance]]) -> list[Utterance]:
    """Listings overlap: Lhotse's cuts repeat its supervisions."""

    def place(utterance: Utterance) -> Hashable:
        start, end = round(utterance.start, 2), round(utterance.end or 0, 2)
        return os.path.abspath(utterance.audio), start, end, utterance.channel

    utterances: list[Utterance] = []
    earlier: set[Hashable] = set()
    for listing in listings:
        utterances += [utterance for utterance in listing if place(utterance) not in earlier]
        earlier.update(map(place, listing))
    return utterances
