"""Praat's TextGrid, in its long and its short text form."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from asr.corpora.channels import speakers_channels
from asr.corpora.utterance import Utterance
from asr.errors import SaysoError
from asr.files import read_text
from asr.notices import notice

# Praat reads only texts in quotation marks and free-standing numbers. All else, and what follows `!`, is comment.
_TOKEN = re.compile(r'"((?:[^"]|"")*)"|![^\n]*|(?<![^\s=])([-+]?\.?\d[\d.eE+-]*)(?!\S)')
_WORD_TIER = re.compile(r"(?i)(?:(.*) - )?words?")
_OTHER_TIER = re.compile(r"(?i)(.* - )?(phones?|phonemes?|syllables?|notes?|comments?|.*confidence)")


class Interval(NamedTuple):
    """A stretch of a tier, in seconds, with its text."""

    start: float
    end: float
    text: str


def read_textgrid(path: Path, audio: Path, speaker: str) -> list[Utterance]:
    """The utterances of a TextGrid.

    As the Montreal Forced Aligner takes it, a tier is a speaker and an interval an utterance. A tier of words, as
    aligners write, is one utterance.
    """
    tiers, point_tiers = _tiers(path)
    word_tiers = [name for name in tiers if _WORD_TIER.fullmatch(name)]
    used = word_tiers or [name for name in tiers if not _OTHER_TIER.fullmatch(name)]
    if unused := [name for name in [*tiers, *point_tiers] if name not in used]:
        notice(f"{path}: these tiers are not taken as transcripts: {', '.join(unused)}")
    channels = speakers_channels(audio, [[(start, end) for start, end, _ in tiers[name]] for name in used])
    if any(channel is not None for channel in channels):
        taken = ", ".join("all" if channel is None else str(channel) for channel in channels)
        notice(f"{path}: its tiers are heard on these channels, in order: {taken}")
    utterances = []
    for name, channel in zip(used, channels, strict=True):
        own = (name.rpartition(" - ")[0] or name) if len(used) > 1 else speaker
        if word_tiers:
            text = " ".join(interval.text for interval in tiers[name])
            utterances.append(Utterance(audio, text, own, channel=channel))
        else:
            utterances += (Utterance(audio, text, own, start, end, channel) for start, end, text in tiers[name])
    return utterances or [Utterance(audio, None, speaker)]


def textgrid_text(tiers: Mapping[str, Sequence[Interval]], duration: float) -> str:
    """The long form."""
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', "", "xmin = 0", f"xmax = {duration}"]
    lines += ["tiers? <exists>", f"size = {len(tiers)}", "item []:"]
    for number, (name, marked) in enumerate(tiers.items(), 1):
        intervals = _without_gaps(marked, duration)
        lines += [f"    item [{number}]:", '        class = "IntervalTier"', f"        name = {_quoted(name)}"]
        lines += ["        xmin = 0", f"        xmax = {duration}", f"        intervals: size = {len(intervals)}"]
        for index, (start, end, text) in enumerate(intervals, 1):
            fields = (f"xmin = {start}", f"xmax = {end}", f"text = {_quoted(text)}")
            lines += [f"        intervals [{index}]:", *(" " * 12 + field for field in fields)]
    return "\n".join(lines) + "\n"


def _tiers(path: Path) -> tuple[dict[str, list[Interval]], list[str]]:
    """The intervals that have text, by tier; and the names of the tiers that hold points."""
    tokens = _tokens(read_text(path))
    tiers: dict[str, list[Interval]] = {}
    point_tiers = []
    try:
        _, kind, _, _, count = [next(tokens) for _ in range(5)]
        if kind != "TextGrid":
            raise ValueError
        for number in range(1, int(count) + 1):
            kind, name, _, _, size = [next(tokens) for _ in range(5)]
            width = len(Interval._fields) if kind == "IntervalTier" else 2  # a point has a time and a text
            rows = [[next(tokens) for _ in range(width)] for _ in range(int(size))]
            if kind != "IntervalTier":
                point_tiers.append(name)
                continue
            intervals = [Interval(float(start), float(end), text.strip()) for start, end, text in rows]
            if not all(0 <= start < end < 1e9 for start, end, _ in intervals):
                raise ValueError
            tiers[f"{name} ({number})" if name in tiers else name] = [one for one in intervals if one.text]
    except (StopIteration, ValueError):
        raise SaysoError(f"{path}: not a whole TextGrid in text form") from None
    return tiers, point_tiers


def _tokens(text: str) -> Iterator[str]:
    for found in _TOKEN.finditer(text):
        if found.lastindex:
            yield found[found.lastindex].replace('""', '"')


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _without_gaps(marked: Sequence[Interval], duration: float) -> list[Interval]:
    """The intervals with their gaps filled.

    Intervals may not overlap either, so one that starts too early is shortened.
    """
    intervals, reached = [], 0.0
    for start, end, text in [*sorted(marked), (duration, duration, "")]:
        intervals += [Interval(reached, start, ""), Interval(max(start, reached), end, text)]
        reached = max(end, reached)
    return [interval for interval in intervals if interval.end > interval.start]
