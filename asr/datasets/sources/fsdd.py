"""The Free Spoken Digit Dataset: `recordings/DIGIT_SPEAKER_TAKE.wav`, at 8 kHz."""

from pathlib import Path

from asr.datasets.choosing import halves, named_like
from asr.datasets.plan import Plan, Recording

_DIGITS = ("zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
_LISTED = 6
_TAKES = 20
_TEST_SPEAKERS = {"jackson", "lucas", "nicolas"}  # those of the published figures


def plan(source: Path) -> Plan:
    found = named_like(source, r"(?P<digit>\d)_(?P<speaker>.+)_(?P<take>\d+)", "the Free Spoken Digit Dataset")
    recordings = [
        Recording(file.name, file, _DIGITS[int(name["digit"])], name["speaker"])
        for file, name in found
        if int(name["take"]) < _TAKES
    ]
    speakers = {name["speaker"] for _, name in found}
    test = speakers & _TEST_SPEAKERS or speakers - halves(speakers)["test"]
    made = Plan(source)
    for part, own in (("test", test), ("dev", speakers - test)):
        if own:
            chosen = (recording for recording in recordings if recording.speaker in own)
            made.add_manifest(f"eval/digits8k/{part}.jsonl", "eval/audio/digits", chosen)
    made.add_list("eval/digits8k/words.txt", _DIGITS[:_LISTED])
    return made
