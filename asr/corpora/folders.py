"""Corpora that are folders, each recognized by its shape."""

import math
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from asr.audio.reading import is_audio
from asr.corpora.manifests import is_manifest, locate, read_manifest
from asr.corpora.utterance import Utterance
from asr.errors import SaysoError
from asr.files import content_lines, read_text, visible_files

_NOISE_FOLDERS = ("_background_noise_", "_silence_", "noise")
_MANIFEST_NAMES = ("train", "validated", "manifest", "metadata")


def read_corpora(paths: Iterable[Path]) -> list[Utterance]:
    """Every corpus that cannot be read is named in one error."""
    utterances, faults = [], []
    for path in paths:
        try:
            utterances += read_corpus(path)
        except SaysoError as error:
            faults.append(str(error))
    if faults:
        raise SaysoError("\n".join(faults))
    return utterances


def read_corpus(path: Path) -> list[Utterance]:
    if not path.exists():
        raise SaysoError(f"{path}: no such corpus")
    if not path.is_dir():
        if is_manifest(path):
            return read_manifest(path)
        if path.suffix.lower() in (".fileids", ".transcription"):
            return _sphinx(path, visible_files(path.absolute().parent.parent))
        raise SaysoError(f"{path}: not a corpus; give a folder, or a manifest as .jsonl, .csv or .tsv")
    files = visible_files(path)
    if (path / "wav.scp").is_file():
        return _kaldi(path)
    if manifest := _for_training([file for file in files if file.parent == path and is_manifest(file)]):
        return read_manifest(manifest)
    if listing := _for_training([file for file in files if file.suffix.lower() == ".fileids"]):
        return _sphinx(listing, files)
    return _loose_files(path, files)


def _for_training(files: list[Path]) -> Path | None:
    named = [file for name in _MANIFEST_NAMES for file in files if file.stem.lower().rpartition("_")[2] == name]
    if len(files) > 1 and not named:
        raise SaysoError(f"{files[0].parent}: holds several listings; name one of {', '.join(f.name for f in files)}")
    return next(iter(named + files), None)


def _keyed_lines(path: Path) -> dict[str, str]:
    """Lines of a key and then the rest."""
    split = (line.split(None, 1) for _, line in content_lines(read_text(path)))
    return {parts[0]: "".join(parts[1:]) for parts in split}


def _kaldi(folder: Path) -> list[Utterance]:
    recordings, texts = _keyed_lines(folder / "wav.scp"), _keyed_lines(folder / "text")
    if commands := [key for key, value in recordings.items() if value.endswith("|") or value.startswith("|")]:
        raise SaysoError(f"{folder / 'wav.scp'}: {commands[0]} is a command, and commands are never run; list files")
    speakers = _keyed_lines(folder / "utt2spk") if (folder / "utt2spk").exists() else {}
    has_segments = (folder / "segments").exists()
    segments = _keyed_lines(folder / "segments") if has_segments else {key: f"{key} 0 -1" for key in recordings}
    # Kaldi's paths are relative to wherever its recipe runs.
    bases = [folder, Path(), *folder.absolute().parents[:2]]
    utterances = []
    for key, segment in segments.items():
        try:
            recording, start, end = segment.split()[:3]
            written, begins, ends = recordings[recording], float(start), float(end)
            if not (begins >= 0 and math.isfinite(begins + ends)):
                raise ValueError
        except (ValueError, KeyError):
            raise SaysoError(f"{folder / 'segments'}: {key} needs a recording of wav.scp, a start and an end") from None
        audio = next((path for base in bases if (path := locate(base, written)).exists()), folder / written)
        utterances.append(Utterance(audio, texts.get(key), speakers.get(key, ""), begins, ends if ends > 0 else None))
    return utterances


def _sphinx(listing: Path, files: list[Path]) -> list[Utterance]:
    by_name: dict[str, list[Path]] = {}
    for file in filter(is_audio, files):
        by_name.setdefault(file.stem, []).append(file)
    names = [line.replace("\\", "/") for _, line in content_lines(read_text(listing.with_suffix(".fileids")))]
    lines = [line for _, line in content_lines(read_text(listing.with_suffix(".transcription")))]
    if len(names) != len(lines):
        raise SaysoError(f"{listing}: {len(names)} file ids, but {len(lines)} lines of transcription")
    utterances = []
    for name, line in zip(names, lines, strict=True):
        speaker, _, stem = name.rpartition("/")
        matches = (file for file in by_name.get(stem, []) if file.with_suffix("").as_posix().endswith(name))
        utterances.append(
            Utterance(next(matches, listing.parent / f"{name}.wav"), re.sub(r"\s\(\S*\)$", "", line), speaker)
        )
    return utterances


def _loose_files(root: Path, files: list[Path]) -> list[Utterance]:
    """LibriSpeech, audio with its text beside it, or a folder for each word."""
    recordings = list(filter(is_audio, files))
    if not recordings:
        raise SaysoError(f"{root}: no recordings in this folder")
    chapters = {
        key: text for file in files if file.name.endswith(".trans.txt") for key, text in _keyed_lines(file).items()
    }
    beside = {file.with_suffix(""): file for file in files if file.suffix.lower() in (".txt", ".lab")}
    has_transcripts = any(audio.stem in chapters or audio.with_suffix("") in beside for audio in recordings)
    utterances = []
    for audio in recordings:
        folder = unicodedata.normalize(
            "NFC", audio.resolve().parent.name if audio.parent == root else audio.parent.name
        )
        speaker = audio.stem.partition("_nohash_")[0] if "_nohash_" in audio.stem else ""
        text: str | None = None
        if audio.stem in chapters:
            text, speaker = chapters[audio.stem], audio.stem.partition("-")[0]
        elif transcript := beside.get(audio.with_suffix("")):
            text, speaker = read_text(transcript).strip(), speaker or (folder if audio.parent != root else "")
        elif folder.lower() in _NOISE_FOLDERS:
            text = ""
        elif audio.parent != root and not has_transcripts:
            text = folder.replace("_", " ")
        utterances.append(Utterance(audio, text, speaker))
    if all(utterance.text is None for utterance in utterances):
        raise SaysoError(f"{root}: no transcripts; put a .txt beside each recording, or use a folder for each word")
    return utterances
