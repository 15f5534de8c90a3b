"""Common Voice: tables of sentences beside a folder `clips`. Some speakers train, and others make hours of talk."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from asr.arrays import Array
from asr.audio.reading import read_audio
from asr.corpora.manifests import NoManifest, read_manifest
from asr.datasets.choosing import find, grouped, halves, in_fixed_order, some
from asr.datasets.plan import MADE_RATE, Plan, Recording

_TRAINING_SPEAKERS = 155
_SENTENCES = 7  # of a speaker, at most
_TALK_FILES = 9  # for each part
_SENTENCES_PER_FILE = 110  # about ten minutes
_SPEAKER_DIGITS = 12


def plan(source: Path) -> Plan:
    by_speaker = grouped(_sentences(find(source, "validated.tsv", "Common Voice")), lambda one: one.speaker)
    own = {speaker: some(by_speaker[speaker], _SENTENCES) for speaker in in_fixed_order(by_speaker)}
    trained = sorted(own, key=lambda speaker: -len(own[speaker]))[: min(_TRAINING_SPEAKERS, len(own) // 2)]
    made = Plan(source)
    made.add_manifest("train/accents.jsonl", "train/accents", (one for speaker in trained for one in own[speaker]))
    for part, speakers in halves(own.keys() - trained).items():
        sentences = some((one for speaker in speakers for one in own[speaker]), _TALK_FILES * _SENTENCES_PER_FILE)
        made.add_manifest(f"eval/talk/{part}.jsonl", "eval/audio/talk", _talk(part, sentences))
    return made


def _sentences(validated: Path) -> list[Recording]:
    """A whole release has far too many, and its dev and test tables have the most speakers. A small one has neither."""
    tables = [path for path in map(validated.with_name, ("dev.tsv", "test.tsv")) if path.is_file()]
    try:
        utterances = [utterance for table in tables for utterance in read_manifest(table)]
    except NoManifest:
        utterances = []
    return [
        Recording(said.audio.name, said.audio, said.text, f"cv{said.speaker[:_SPEAKER_DIGITS]}")
        for said in utterances or read_manifest(validated)
    ]


def _talk(part: str, sentences: list[Recording]) -> Iterator[Recording]:
    for number, first in enumerate(range(0, len(sentences), _SENTENCES_PER_FILE)):
        yield Recording(f"{part}-{number}.flac", partial(_joined, sentences[first : first + _SENTENCES_PER_FILE]))


def _joined(sentences: list[Recording]) -> Array:
    return np.concatenate([read_audio(sentence.audio, MADE_RATE) for sentence in sentences])
