"""Alignments as Praat TextGrid and NIST CTM."""

from collections.abc import Iterable, Sequence

from asr.corpora.utterance import Utterance
from asr.results import Phone, Result, Word


def unique_names(utterances: Iterable[Utterance]) -> list[str]:
    """File stems, numbered where they recur. CTM allows no spaces, and some file systems ignore case."""
    taken: dict[str, int] = {}
    names = []
    for utterance in utterances:
        name = stem = "_".join(utterance.audio.stem.split())
        while name.lower() in taken:
            taken[stem.lower()] += 1
            name = f"{stem}-{taken[stem.lower()]}"
        taken[name.lower()] = 1
        names.append(name)
    return names


def ctm(name: str, units: Sequence[Word | Phone]) -> str:
    return "".join(f"{name} 1 {u.start:.2f} {u.end - u.start:.2f} {u.text} {u.confidence:.3f}\n" for u in units)


def textgrid(result: Result) -> str:
    """The long text form, with tiers for words, phones and the confidence of each."""
    phones = [phone for word in result.words for phone in word.phones]
    tiers = {
        "words": [(word.start, word.end, word.text) for word in result.words],
        "phones": [(phone.start, phone.end, phone.text) for phone in phones],
        "word confidence": [(word.start, word.end, f"{word.confidence:.3f}") for word in result.words],
        "phone confidence": [(phone.start, phone.end, f"{phone.confidence:.3f}") for phone in phones],
    }
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', "", "xmin = 0", f"xmax = {result.end}"]
    lines += ["tiers? <exists>", f"size = {len(tiers)}", "item []:"]
    for number, (name, marked) in enumerate(tiers.items(), 1):
        intervals = _without_gaps(marked, result.end)
        lines += [f"    item [{number}]:", '        class = "IntervalTier"', f'        name = "{name}"']
        lines += ["        xmin = 0", f"        xmax = {result.end}", f"        intervals: size = {len(intervals)}"]
        for index, (start, end, text) in enumerate(intervals, 1):
            quoted = text.replace('"', '""')
            fields = (f"xmin = {start}", f"xmax = {end}", f'text = "{quoted}"')
            lines += [f"        intervals [{index}]:", *(" " * 12 + field for field in fields)]
    return "\n".join(lines) + "\n"


def _without_gaps(marked: list[tuple[float, float, str]], duration: float) -> list[tuple[float, float, str]]:
    intervals, reached = [], 0.0
    for start, end, text in [*marked, (duration, duration, "")]:
        intervals += [(reached, start, ""), (start, end, text)]
        reached = end
    return [interval for interval in intervals if interval[1] > interval[0]]
