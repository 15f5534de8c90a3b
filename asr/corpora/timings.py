"""Alignments as TextGrids and NIST CTM, under names that other tools can join back to the corpus."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from asr.corpora.textgrid import Interval, textgrid_text
from asr.corpora.utterance import Utterance
from asr.notices import notice
from asr.results import Phone, Result, Word

_UNFIT_FOR_CTM = re.compile(r"[\s\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_UNFIT_FOR_A_FILE = re.compile(r'[\\:*?"<>|]|^\.|^(?=(?i:con|prn|aux|nul|com\d|lpt\d)(\.|$))')
_CTM_COMMENT = ";;"
_LONGEST_FILE_NAME = 200  # bytes; file systems allow 255, with the ending


class CtmLine(NamedTuple):
    """A word or phone. These sort as NIST's tools need them."""

    name: str
    channel: int  # from 1
    start: float
    end: float
    text: str
    confidence: float


class Sheet(NamedTuple):
    """What goes into one TextGrid: an utterance with an id, or all the parts of one recording."""

    name: str  # in the CTM files
    file: str  # below the output folder, without an ending
    utterances: list[Utterance]

    def offset(self, utterance: Utterance) -> float:
        """What is added to the utterance's times.

        An utterance with an id has times of its own, as Kaldi's tools expect.
        """
        return 0.0 if utterance.id else utterance.start


def sheets(utterances: Sequence[Utterance]) -> list[Sheet]:
    groups: dict[object, list[Utterance]] = {}
    for index, utterance in enumerate(utterances):
        is_part = not utterance.id and (utterance.is_part or utterance.channel is not None)
        groups.setdefault(utterance.audio if is_part else index, []).append(utterance)
    stems = _stems({group[0].audio for group in groups.values() if not group[0].id})
    copies = Counter[str]()  # by the name in lower case, since some file systems ignore case
    found = []
    for group in groups.values():
        given = "_".join((group[0].id or stems[group[0].audio]).split())
        name = stem = _ctm_name(given)
        file = short = _file_name(name)
        while copies[file.lower()]:
            copies[short.lower()] += 1
            name, file = f"{stem}-{copies[short.lower()]}", f"{short}-{copies[short.lower()]}"
        copies[file.lower()] = 1
        if stem != given:
            notice(f"{group[0].name}: a CTM file cannot hold the name {given[:80]!r}, so it is {name[:80]}")
        elif len(stem.encode()) > _LONGEST_FILE_NAME:
            notice(f"{group[0].name}: its name is too long for a file, so its TextGrid is {file}")
        found.append(Sheet(name, file, group))
    return found


def ctm_lines(name: str, channel: int | None, units: Sequence[Word | Phone]) -> list[CtmLine]:
    side = (channel or 0) + 1
    return [CtmLine(name, side, u.start, u.end, _UNFIT_FOR_CTM.sub("_", u.text), u.confidence) for u in units]


def ctm(lines: Iterable[CtmLine]) -> str:
    return "".join(
        f"{name} {channel} {start:.2f} {end - start:.2f} {text} {confidence:.3f}\n"
        for name, channel, start, end, text, confidence in sorted(lines)
    )


def textgrid(aligned: Sequence[tuple[Utterance, Result]]) -> str:
    """A TextGrid with tiers for words, phones and the confidence of each; for each speaker, if there are several."""
    speakers = [u.speaker or f"channel {u.channel}" * (u.channel is not None) for u, _ in aligned]
    tiers: dict[str, list[Interval]] = {}
    for speaker, (_, result) in zip(speakers, aligned, strict=True):
        prefix = f"{speaker} - " if len(set(speakers)) > 1 else ""
        kinds: dict[str, Sequence[Word | Phone]] = {"word": result.words, "phone": phones_of(result)}
        for kind, units in kinds.items():
            tiers.setdefault(f"{prefix}{kind}s", []).extend(Interval(u.start, u.end, u.text) for u in units)
        for kind, units in kinds.items():
            sureness = (Interval(u.start, u.end, f"{u.confidence:.3f}") for u in units)
            tiers.setdefault(f"{prefix}{kind} confidence", []).extend(sureness)
    return textgrid_text(tiers, max(result.end for _, result in aligned))


def phones_of(result: Result) -> list[Phone]:
    return [phone for word in result.words for phone in word.phones]


def _stems(recordings: Iterable[Path]) -> dict[Path, str]:
    """The output name of each recording. If two recordings have one name, the folders of all are mirrored."""
    paths = {path: Path(os.path.abspath(path)) for path in recordings}
    if len({path.stem.lower() for path in paths.values()}) == len(set(paths.values())):
        return {path: path.stem for path in paths}
    root = os.path.commonpath([path.parent for path in paths.values()])
    return {path: Path(os.path.relpath(whole.parent / whole.stem, root)).as_posix() for path, whole in paths.items()}


def _ctm_name(name: str) -> str:
    clean = _UNFIT_FOR_CTM.sub("_", name)
    return f"_{clean}" if clean.startswith(_CTM_COMMENT) else clean


def _file_name(name: str) -> str:
    """An id as a safe file name. An id is a user's text, and must not lead out of the output folder."""
    short = name.encode()[:_LONGEST_FILE_NAME].decode(errors="ignore")
    return "/".join(_UNFIT_FOR_A_FILE.sub("_", part) or "_" for part in short.split("/"))
