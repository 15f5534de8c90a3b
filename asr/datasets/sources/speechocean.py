"""speechocean762: learners of English, as two Kaldi folders."""

from pathlib import Path

from asr.corpora.kaldi import read_kaldi
from asr.datasets.choosing import find, grouped, halves, in_fixed_order, with_made_up_names
from asr.datasets.plan import Plan, Recording

_SENTENCES = 5  # of each test speaker: the shortest
_LIST_SIZE = 12000


def plan(source: Path) -> Plan:
    root, made = find(source, "train/wav.scp", "speechocean762").parents[1], Plan(source)
    made.add_manifest("train/learners.jsonl", "train/learners", _recordings(root / "train"))
    by_speaker = grouped(_recordings(root / "test"), lambda recording: recording.speaker)
    spoken = set[str]()
    for part, speakers in halves(by_speaker).items():
        shortest = (sorted(by_speaker[one], key=lambda said: (len(said.text or ""), said.name)) for one in speakers)
        trials = [recording for own in shortest for recording in own[:_SENTENCES]]
        made.add_manifest(f"eval/learners/{part}.jsonl", "eval/audio/learners", trials)
        spoken |= {trial.text for trial in trials if trial.text}

    # Every third sentence is left off the list, and is there without its last word.
    unlisted = set(in_fixed_order(spoken)[::3])
    near_misses = {text.rpartition(" ")[0] for text in unlisted} - {"", *unlisted}
    made.add_list("eval/learners/words.txt", with_made_up_names(spoken - unlisted | near_misses, spoken, _LIST_SIZE))
    return made


def _recordings(folder: Path) -> list[Recording]:
    return [
        Recording(said.audio.name, said.audio, said.text and said.text.lower(), f"so{said.speaker}")
        for said in read_kaldi(folder)
    ]
