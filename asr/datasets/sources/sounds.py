"""Sounds that are no speech: ESC-10, whose names begin with their fold, and any others."""

from pathlib import Path

from asr.corpora.folders import recordings_among
from asr.datasets.choosing import named_like
from asr.datasets.plan import Plan, Recording
from asr.datasets.sources.speech_commands import COMMANDS
from asr.files import visible_files

_TRAINING_FOLDS = ("1", "2")
_TEST_FOLD = "3"


def esc_10(source: Path) -> Plan:
    found, made = named_like(source, r"(?P<fold>\d)-\d+-[A-Z]", "ESC-10"), Plan(source)
    for file in (file for file, name in found if name["fold"] in _TRAINING_FOLDS):
        made.add_audio(f"train/noise/{file.name}", file)
    trials = (Recording(file.name, file, "", "none") for file, name in found if name["fold"] == _TEST_FOLD)
    made.add_manifest("eval/sounds/test.jsonl", "eval/audio/sounds", trials)
    made.add_list("eval/sounds/words.txt", COMMANDS)
    return made


def noise(source: Path) -> Plan:
    made = Plan(source)
    for file in recordings_among(source, visible_files(source)):
        made.add_audio(f"train/noise/{'-'.join(file.relative_to(source).parts)}", file)
    return made
