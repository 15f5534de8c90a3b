"""Streams of real recordings, for faults that the synthetic clips are too clean to show."""

import json

import numpy as np
import pytest

from asr import Recognizer
from asr.audio.reading import read_audio

RATE = 16000
ROOM_TONE = 1e-4
TIME = np.arange(round(0.3 * RATE)) / RATE
CHIME = 0.7 * np.sin(2 * np.pi * 880 * TIME) * np.exp(-10 * TIME)


def accepted(recognizer, sound, word):
    """What a stream accepts of that sound and then the word, which peaks at -26 dBFS."""
    room = np.random.default_rng(0).normal(0, ROOM_TONE, 2 * RATE)
    lead = room[: RATE // 2] + np.pad(sound, (RATE // 2 - len(sound), 0))
    audio = np.concatenate([lead, 0.05 * word / np.abs(word).max(), room])
    stream = recognizer.stream()
    return [result.text for result in stream.feed(audio) + stream.finish() if result.accepted]


def test_a_chime_before_a_quiet_word_costs_next_to_nothing(shared):
    task = shared / "speech/eval/commands"
    entries = (task / "words.txt").read_text().split()
    rows = [row for row in map(json.loads, (task / "dev.jsonl").read_text().splitlines()) if row["text"] in entries]
    recordings = [(row["text"], read_audio(task / row["audio"], RATE)) for row in rows[::5]]
    recognizer = Recognizer(entries)
    alone, after_a_chime = (
        np.mean([accepted(recognizer, sound, word) == [text] for text, word in recordings])
        for sound in (np.zeros(0), CHIME)
    )
    assert alone > 0.8
    assert after_a_chime > alone - 0.015


@pytest.mark.parametrize("name", ["alexa_dev08", "alexa_dev21", "computer_dev21"])
def test_the_fading_end_of_a_wake_phrase_is_no_command(shared, name):
    phrase = read_audio(shared / f"speech/eval/audio/names/{name}.opus", RATE)
    audio = np.append(phrase, np.zeros(2 * RATE))
    audio += np.random.default_rng(0).normal(0, ROOM_TONE, len(audio))
    events = []
    stream = Recognizer(["up", "down", "stop"]).stream(wake=name.partition("_")[0], on_event=events.append)
    results = stream.feed(audio) + stream.finish()
    assert events[0].kind == "wake"
    assert not any(result.accepted for result in results)
