"""Corpora, each recognized by its shape."""

import unicodedata
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from asr.audio.formats import is_audio
from asr.corpora.fields import keyed_lines
from asr.corpora.kaldi import read_kaldi
from asr.corpora.manifests import TEXT_NAMES, NoManifest, is_manifest, read_manifest
from asr.corpora.sphinx import read_sphinx
from asr.corpora.textgrid import read_textgrid
from asr.corpora.utterance import Utterance
from asr.errors import SaysoError
from asr.files import read_text, visible_files
from asr.notices import notice, notice_first

_NOISE_FOLDERS = ("_background_noise_", "_silence_", "noise")
_MANIFEST_NAMES = ("train", "validated", "manifest", "metadata", "cuts", "supervisions")
TRANSCRIPT_SUFFIXES = (".txt", ".lab", ".textgrid")
_PAPERWORK_SUFFIXES = ("", ".md", ".pdf", ".html", ".yaml", ".png", ".jpg", ".ini", ".db", ".dict", ".ctm")


def read_corpora(paths: Iterable[Path]) -> list[Utterance]:
    """The utterances of corpora that must have transcripts. Every corpus that cannot be read is named in one error."""
    utterances, faults = [], []
    for path in paths:
        try:
            utterances += _with_transcripts(path, read_corpus(path))
        except SaysoError as error:
            faults.append(str(error))
    if faults:
        raise SaysoError("\n".join(faults))
    return utterances


def read_corpus(path: Path) -> list[Utterance]:
    if not path.exists():
        raise SaysoError(f"{path}: no such corpus")
    if not path.is_dir():
        return _file(path)
    if (path / "wav.scp").is_file():
        return read_kaldi(path)
    files = visible_files(path)
    if utterances := _manifest_among([file for file in files if file.parent == path and is_manifest(file)]):
        return utterances
    if listings := [file for file in files if file.suffix.lower() == ".fileids"]:
        return read_sphinx(_for_training(listings), files)
    return _loose_files(path, files)


def recordings_among(folder: Path, files: list[Path]) -> list[Path]:
    recordings = list(filter(is_audio, files))
    known = (*TRANSCRIPT_SUFFIXES, *_PAPERWORK_SUFFIXES)
    others = Counter(f.suffix for f in files if not (is_audio(f) or is_manifest(f) or f.suffix.lower() in known))
    for suffix, count in others.items():
        notice(f"{folder}: {count} files ending in {suffix} are passed over, since that is no kind of audio known here")
    if not recordings:
        raise SaysoError(f"{folder}: no recordings in this folder")
    return recordings


def with_transcript(audio: Path, transcript: Path, speaker: str = "") -> list[Utterance]:
    if transcript.suffix.lower() == ".textgrid":
        return read_textgrid(transcript, audio, speaker)
    return [Utterance(audio, read_text(transcript).strip(), speaker)]


def _with_transcripts(path: Path, utterances: list[Utterance]) -> list[Utterance]:
    if all(utterance.text is None for utterance in utterances):
        column = f"name a column {' or '.join(TEXT_NAMES[:3])}"
        beside = "put a .txt beside each recording, or use a folder for each word"
        raise SaysoError(f"{path}: no transcripts; {column if is_manifest(path) else beside}")
    if is_manifest(path):
        notice_first(
            [f"{path}: {u.name} has empty text, so it is taken as non-speech" for u in utterances if u.text == ""]
        )
    return utterances


def _file(path: Path) -> list[Utterance]:
    if is_manifest(path):
        return read_manifest(path)
    if path.suffix.lower() in (".fileids", ".transcription"):
        return read_sphinx(path, visible_files(path.absolute().parent.parent))
    if not is_audio(path):
        raise SaysoError(f"{path}: not a corpus; give a folder, or a manifest as .jsonl, .csv or .tsv")
    beside = (file for file in sorted(path.parent.iterdir()) if file.stem == path.stem)
    transcript = next((file for file in beside if file.suffix.lower() in TRANSCRIPT_SUFFIXES), None)
    return with_transcript(path, transcript) if transcript else [Utterance(path, None)]


def _manifest_among(files: list[Path]) -> list[Utterance]:
    """The utterances of the likeliest manifest.

    Files that only have a manifest's ending, such as a stray `info.json`, are passed over.
    """
    found: dict[Path, list[Utterance]] = {}
    for file in sorted(files, key=_preference):
        try:
            found[file] = read_manifest(file)
        except NoManifest as cause:
            notice(f"passed over as no manifest: {cause}")
        if found and _preference(file) < len(_MANIFEST_NAMES):
            break
    return found[_for_training(list(found))] if found else []


def _preference(file: Path) -> int:
    parts = file.name.lower().partition(".")[0].split("_")
    return min((rank for rank, name in enumerate(_MANIFEST_NAMES) if name in parts), default=len(_MANIFEST_NAMES))


def _for_training(files: list[Path]) -> Path:
    chosen = min(files, key=_preference)
    if len(files) > 1 and _preference(chosen) == len(_MANIFEST_NAMES):
        raise SaysoError(f"{chosen.parent}: holds several listings; name one of {', '.join(f.name for f in files)}")
    return chosen


def _loose_files(root: Path, files: list[Path]) -> list[Utterance]:
    """The utterances of LibriSpeech, audio with its text beside it, or a folder for each word."""
    recordings = recordings_among(root, files)
    listings = (file for file in files if file.name.endswith(".trans.txt"))
    chapters = {key: text for file in listings for key, text in keyed_lines(file).items()}
    beside = {file.with_suffix(""): file for file in files if file.suffix.lower() in TRANSCRIPT_SUFFIXES}
    has_transcripts = any(audio.stem in chapters or audio.with_suffix("") in beside for audio in recordings)
    utterances = []
    for audio in recordings:
        is_below = audio.parent != root
        folder = unicodedata.normalize("NFC", audio.parent.name if is_below else root.resolve().name)
        speaker = audio.stem.partition("_nohash_")[0] if "_nohash_" in audio.stem else ""
        if audio.stem in chapters:
            utterances.append(Utterance(audio, chapters[audio.stem], audio.stem.partition("-")[0]))
        elif transcript := beside.get(audio.with_suffix("")):
            utterances += with_transcript(audio, transcript, speaker or folder * is_below)
        elif folder.lower() in _NOISE_FOLDERS:
            utterances.append(Utterance(audio, "", speaker))
        else:
            utterances.append(
                Utterance(audio, folder.replace("_", " ") if is_below and not has_transcripts else None, speaker)
            )
    return utterances
