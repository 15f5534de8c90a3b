"""LibriSpeech: `READER/CHAPTER/READER-CHAPTER-NUMBER.flac`, with a file of transcripts for each chapter."""

from pathlib import Path

from asr.corpora.fields import keyed_lines
from asr.datasets.choosing import grouped, named_like
from asr.datasets.plan import Plan, Recording
from asr.files import visible_files
from asr.notices import notice

_SENTENCES = 34  # of each reader: the shortest, which are the most like commands
_EVALUATION_PARTS = {"dev-clean", "dev-other", "test-clean", "test-other"}


def plan(source: Path) -> Plan:
    found = named_like(source, r"(?P<reader>\d+)-\d+-\d+", "LibriSpeech")
    for_training = [(file, name) for file, name in found if _EVALUATION_PARTS.isdisjoint(file.parts)]
    if 0 < len(for_training) < len(found):
        notice(f"{source}: LibriSpeech's dev and test parts are left out")
    listings = (file for file in visible_files(source) if file.name.endswith(".trans.txt"))
    texts = {key: text.lower() for file in listings for key, text in keyed_lines(file).items()}
    recordings = (
        Recording(f"{name['reader']}/{file.name}", file, texts[file.stem], name["reader"])
        for file, name in for_training or found
        if file.stem in texts
    )
    made, chosen = Plan(source), list[Recording]()
    for own in grouped(recordings, lambda recording: recording.speaker).values():
        chosen += sorted(own, key=lambda recording: (len(recording.text or ""), recording.name))[:_SENTENCES]
    made.add_manifest("train/read.jsonl", "train/read", chosen)
    return made
