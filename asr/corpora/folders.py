"""Corpora with no manifest: LibriSpeech, audio with its text beside it, or a folder for each word."""

import os
import unicodedata
from collections import Counter
from pathlib import Path

from asr.audio.formats import is_audio
from asr.corpora.fields import keyed_lines, locate, unquoted
from asr.corpora.manifests import is_manifest
from asr.corpora.textgrid import read_textgrid
from asr.corpora.utterance import Utterance
from asr.errors import SaysoError
from asr.files import content_lines, read_text
from asr.notices import gathering_alike, notice, notice_first

TRANSCRIPT_SUFFIXES = (".txt", ".lab", ".textgrid")
_NOISE_FOLDERS = ("_background_noise_", "_silence_", "noise")
_PAPERWORK_SUFFIXES = ("", ".md", ".pdf", ".html", ".yaml", ".png", ".jpg", ".ini", ".db", ".dict", ".ctm")
_PATH_LIST_SUFFIXES = (".txt", ".lst", ".list")
_HELD_OUT_LISTS = ("validation_list.txt", "testing_list.txt")  # of Speech Commands


def is_noise_folder(folder: Path) -> bool:
    return folder.name.lower() in _NOISE_FOLDERS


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


def with_transcript_beside(audio: Path) -> list[Utterance]:
    beside = (file for file in sorted(audio.parent.iterdir()) if file.stem == audio.stem)
    transcript = next(filter(_is_transcript, beside), None)
    return with_transcript(audio, transcript) if transcript else [Utterance(audio, None)]


def read_loose_files(root: Path, files: list[Path]) -> list[Utterance]:
    recordings = recordings_among(root, files)
    chapters = {key: text for file in filter(_is_chapter, files) for key, text in keyed_lines(file).items()}
    beside = {file.with_suffix(""): file for file in files if _is_transcript(file)}
    has_transcripts = any(audio.stem in chapters or audio.with_suffix("") in beside for audio in recordings)
    if has_transcripts:
        _notice_unused_transcripts(files, {beside.get(audio.with_suffix("")) for audio in recordings})
    utterances = []
    with gathering_alike():
        for audio in recordings:
            is_below = audio.parent != root
            folder = unicodedata.normalize("NFC", audio.parent.name if is_below else root.resolve().name)
            speaker = audio.stem.partition("_nohash_")[0] if "_nohash_" in audio.stem else ""
            if audio.stem in chapters:
                utterances.append(Utterance(audio, chapters[audio.stem], audio.stem.partition("-")[0]))
            elif transcript := beside.get(audio.with_suffix("")):
                utterances += with_transcript(audio, transcript, speaker or folder * is_below)
            elif is_noise_folder(Path(folder)):
                utterances.append(Utterance(audio, "", speaker))
            else:
                is_a_word = is_below and not has_transcripts
                utterances.append(Utterance(audio, folder.replace("_", " ") if is_a_word else None, speaker))
    return utterances


def read_path_list(path: Path) -> list[Utterance]:
    """The recordings of a file with a path on each line. Nothing, if it is no such file."""
    recordings = _listed_paths(path)
    if not recordings:
        return []
    folders = filter(os.path.isdir, dict.fromkeys(audio.parent for audio in recordings))
    stems = {audio.with_suffix("") for audio in recordings}
    beside = (file for folder in folders for file in sorted(folder.glob("[!.]*")) if _is_transcript(file))
    transcripts = [file for file in beside if _is_chapter(file) or file.with_suffix("") in stems]
    return read_loose_files(path.parent, recordings + transcripts)


def without_held_out(folder: Path, files: list[Path]) -> list[Path]:
    held_out: set[Path] = set()
    for listing in (file for file in files if file.name in _HELD_OUT_LISTS):
        named = _listed_paths(listing)
        notice(f"{folder}: left out the {len(named):,} recordings that {listing.name} names")
        held_out.update(named)
    return [file for file in files if file not in held_out]


def _listed_paths(path: Path) -> list[Path]:
    if path.suffix.lower() not in _PATH_LIST_SUFFIXES or not os.path.isfile(path):
        return []
    try:
        lines = [unquoted(line) for _, line in content_lines(read_text(path))]
    except SaysoError:
        return []
    return [locate(path.parent, line) for line in lines] if all(is_audio(Path(line)) for line in lines) else []


def _is_transcript(file: Path) -> bool:
    return file.suffix.lower() in TRANSCRIPT_SUFFIXES


def _is_chapter(file: Path) -> bool:
    """LibriSpeech has one transcript for all the recordings of a chapter."""
    return file.name.endswith(".trans.txt")


def _notice_unused_transcripts(files: list[Path], used: set[Path | None]) -> None:
    with_audio = {file.parent for file in files if is_audio(file)}
    transcripts = (file for file in files if _is_transcript(file) and not _is_chapter(file))
    unused = (file for file in transcripts if file.parent in with_audio and file not in used)
    notice_first([f"{file}: no recording takes it as its transcript" for file in unused])
