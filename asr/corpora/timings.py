"""Alignments as TextGrids and NIST CTM, under names that other tools can join back to the corpus."""

import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from asr.corpora.textgrid import Interval, textgrid_text
from asr.corpora.utterance import Utterance
from asr.results import Phone, Result, Word

_UNFIT_FOR_A_NAME = re.compile(r'[\x00-\x1f\\:*?"<>|]|^\.')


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
    taken: dict[str, int] = {}
    found = []
    for group in groups.values():
        # CTM allows no spaces, and some file systems ignore case.
        name = stem = "_".join((group[0].id or stems[group[0].audio]).split())
        while _file_name(name).lower() in taken:
            taken[_file_name(stem).lower()] += 1
            name = f"{stem}-{taken[_file_name(stem).lower()]}"
        taken[_file_name(name).lower()] = 1
        found.append(Sheet(name, _file_name(name), group))
    return found


def ctm(name: str, channel: int | None, units: Sequence[Word | Phone]) -> str:
    """The lines of a CTM file. Its channels count from 1."""
    side = (channel or 0) + 1
    return "".join(f"{name} {side} {u.start:.2f} {u.end - u.start:.2f} {u.text} {u.confidence:.3f}\n" for u in units)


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
    return {path: whole.relative_to(root).with_suffix("").as_posix() for path, whole in paths.items()}


def _file_name(name: str) -> str:
    """An id as a safe file name. An id is a user's text, and must not lead out of the output folder."""
    return "/".join(_UNFIT_FOR_A_NAME.sub("_", part) or "_" for part in name.split("/"))
