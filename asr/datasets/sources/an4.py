"""AN4: spelled names, numbers and dates, with its makers' own split and dictionary."""

from pathlib import Path

from asr.corpora.sphinx import read_sphinx
from asr.datasets.choosing import find
from asr.datasets.plan import Plan, Recording
from asr.files import read_text, visible_files


def plan(source: Path) -> Plan:
    root = find(source, "etc/an4_train.fileids", "AN4").parents[1]
    made, files, texts = Plan(source), visible_files(root), {}
    for part in ("train", "test"):
        recordings = [
            Recording(said.audio.name, said.audio, " ".join(said.words).lower(), said.speaker.rpartition("/")[2])
            for said in read_sphinx(root / f"etc/an4_{part}.fileids", files)
        ]
        made.add_manifest(f"eval/an4/{part}.jsonl", "eval/audio/an4", recordings)
        texts[part] = {recording.text for recording in recordings if recording.text}
    made.add_list("eval/an4/words.txt", sorted(texts["train"]))
    made.add_text("eval/an4/lexicon.dict", read_text(root / "etc/an4.dic"))
    if (root / "LICENSE").is_file():
        made.add_text("eval/an4/LICENSE", read_text(root / "LICENSE"))
    return made
