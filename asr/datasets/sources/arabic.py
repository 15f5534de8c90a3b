"""The Arabic Speech Commands Dataset: `dataset/GLOSS/SPEAKER_NO_TAKE.wav`, with its makers' tables of each part."""

import re
from pathlib import Path

from asr.audio.formats import is_audio
from asr.datasets.choosing import find, named_like
from asr.datasets.plan import Plan, Recording
from asr.files import read_text, visible_files

_WHAT = "the Arabic Speech Commands Dataset"
_NAME = r"(?P<speaker>\d+)_NO_(?P<take>\d+)"
_TAKES = range(1, 3)
_ENROLLED_TAKES = range(3, 6)


def plan(source: Path) -> Plan:
    root, made = find(source, "test.csv", _WHAT).parent, Plan(source)
    speakers = {
        part: {name["speaker"] for name in re.finditer(_NAME, read_text(root / f"{part}.csv"))}
        for part in ("train", "test")
    }
    found = named_like(root, _NAME, _WHAT)
    glosses = sorted({_gloss(file) for file, _ in found})
    manifests = {
        "train": (speakers["train"], _TAKES, glosses),
        "test": (speakers["test"], _TAKES, glosses),
        "takes": (speakers["test"], _ENROLLED_TAKES, glosses[::2]),
    }
    for manifest, (who, takes, words) in manifests.items():
        recordings = (
            Recording(f"{_gloss(file).replace(' ', '-')}_{file.name}", file, _gloss(file), name["speaker"])
            for file, name in found
            if name["speaker"] in who and int(name["take"]) in takes and _gloss(file) in words
        )
        made.add_manifest(f"eval/arabic/{manifest}.jsonl", "eval/audio/arabic", recordings)
    made.add_list("eval/arabic/words.txt", glosses)
    for file in visible_files(root):
        if is_audio(file) and file.parent.name == "background_noise":
            made.add_audio(f"train/noise/{file.name}", file)
    return made


def _gloss(file: Path) -> str:
    return file.parent.name.replace("_", " ").lower()
