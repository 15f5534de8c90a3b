"""A SphinxTrain database: a file of ids, and a file of transcriptions that each end in `(id)`."""

import re
from pathlib import Path

from asr.audio.formats import is_audio
from asr.corpora.utterance import Utterance
from asr.errors import SaysoError
from asr.files import content_lines, read_text
from asr.notices import notice, notice_first

SPHINX_SUFFIXES = (".fileids", ".transcription")
_ID = re.compile(r"(?:^|(?<=[\s>]))\(([^()\s]+)(?: -?\d+)?\)$")  # a decoder's output has its score there too
_STRETCH = re.compile(r"(\S+)\s+(\d{1,12})\s+(\d{1,12}|-1)(?:\s+(\S+))?")  # a file, two frames, and an id
_FRAME_RATE = 100


def read_sphinx(listing: Path, files: list[Path]) -> list[Utterance]:
    by_name: dict[str, list[Path]] = {}
    for file in filter(is_audio, files):
        by_name.setdefault(file.stem, []).append(file)
    listed = [_listed(line) for _, line in content_lines(read_text(listing.with_suffix(".fileids")))]
    texts = _transcripts(listing.with_suffix(".transcription"), [key for _, key, _, _ in listed])
    utterances = []
    for (name, key, start, end), text in zip(listed, texts, strict=True):
        speaker, _, stem = name.rpartition("/")
        matches = (file for file in by_name.get(stem, []) if f"/{file.with_suffix('').as_posix()}".endswith(f"/{name}"))
        audio = next(matches, listing.parent / f"{name}.wav")
        utterances.append(Utterance(audio, text, speaker, start, end, id="" if key == name else key))
    return utterances


def _listed(line: str) -> tuple[str, str, float, float | None]:
    """The file's name, the id, and the times."""
    line = line.replace("\\", "/")
    if not (stretch := _STRETCH.fullmatch(line)):
        return line, line, 0.0, None
    name, first, last, key = stretch.groups()
    return name, key or name, int(first) / _FRAME_RATE, None if last == "-1" else int(last) / _FRAME_RATE


def _transcripts(path: Path, keys: list[str]) -> list[str | None]:
    """A listing's transcripts, paired by id, which may leave out the folders; or by order, if the ids say nothing."""
    if not path.exists():
        return [None] * len(keys)
    lines = [line for _, line in content_lines(read_text(path))]
    ids = [found[1].replace("\\", "/") if (found := _ID.search(line)) else "" for line in lines]
    texts = [_ID.sub("", line).strip() for line in lines]
    by_id, stems = dict(zip(ids, texts, strict=True)), [key.rpartition("/")[2] for key in keys]
    is_in_order = len(keys) == len(ids) and all(
        given in ("", *pair) for given, *pair in zip(ids, keys, stems, strict=True)
    )
    if is_in_order:
        return list(texts)
    if by_id.keys().isdisjoint([*keys, *stems]):
        if len(keys) != len(lines):
            raise SaysoError(f"{path}: {len(lines)} lines for {len(keys)} file ids, and no `(id)` matches one")
        notice(f"{path}: no `(id)` matches a file id, so the lines are paired with the files in order")
        return list(texts)
    if len(by_id) < len(ids):
        raise SaysoError(f"{path}: its ids are in another order than the files, and some are missing or stand twice")
    unused = by_id.keys() - {*keys, *stems}
    notice_first([f"{path}: ({given}) is not among the file ids" for given in ids if given in unused])
    return [by_id.get(key, by_id.get(stem)) for key, stem in zip(keys, stems, strict=True)]
