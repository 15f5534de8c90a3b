"""What a task shares with the speech that its system learnt from, which would make its figures too good."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from asr.corpora.utterance import Utterance
from asr.experiments.tasks import Material

_NOBODY = {"", "none", "unknown"}
_MOST_NAMED = 5


def leaks(task: str, material: Material, training: Sequence[Utterance], hashes: Mapping[Path, str]) -> Iterator[str]:
    """Warnings. Recordings are compared by the hashes of their files, so a copy under another name is found too."""
    trials = material.dev + material.test
    if shared := _shared_recordings(trials, training, hashes):
        yield f"Task {task}: {len(shared)} of its recordings also trained its system: {_some(shared)}."
    if speakers := sorted((material.speakers & {utterance.speaker for utterance in training}) - _NOBODY):
        yield f"Task {task}: {len(speakers)} of its speakers also trained its system: {_some(speakers)}."
    if shared := _shared_recordings(material.test, material.dev, hashes):
        yield f"Task {task}: {len(shared)} of its test recordings are also in its dev part: {_some(shared)}."


def _shared_recordings(
    trials: Sequence[Utterance], others: Sequence[Utterance], hashes: Mapping[Path, str]
) -> list[str]:
    parts: dict[str, list[Utterance]] = {}
    for other in others:
        parts.setdefault(hashes[other.audio], []).append(other)
    shared = (one for one in trials if any(_overlap(one, other) for other in parts.get(hashes[one.audio], ())))
    return list(dict.fromkeys(utterance.name for utterance in shared))


def _overlap(one: Utterance, other: Utterance) -> bool:
    if None not in (one.channel, other.channel) and one.channel != other.channel:
        return False
    return (other.end is None or one.start < other.end) and (one.end is None or other.start < one.end)


def _some(names: list[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
