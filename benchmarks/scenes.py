"""What the benchmarks of near misses and of sounds beside the words share: recognizers by their grammar, and clips."""

import tempfile
import zlib
from functools import cache
from pathlib import Path

import common

# isort: split
import numpy as np

from asr import Recognizer
from asr.audio.reading import read_audio

RATE = 16000
DIGITS = ("zero", "oh", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
SILENCE_SECONDS = 2  # after each clip of a stream
ROOM_TONE = 1e-4


class Scenes:
    """A source of recognizers and recordings, for the model, engine and part on the command line."""

    def __init__(self, given):
        self.speech, self.part, self.jobs = given.speech, given.part, given.jobs
        self._settings = {"model": given.model, "engine": given.engine}
        self._folder = tempfile.TemporaryDirectory()
        self._first = cache(self._first_recognizer)
        self.from_file = cache(self._from_file)

    def listing(self, entries):
        return self._first("words").with_list(entries)

    def rule(self, expansion, judge="words"):
        """The recognizer of one JSGF rule."""
        return self.from_file(f"#JSGF V1.0;\ngrammar scene;\npublic <all> = {expansion};\n", ".jsgf", judge)

    def digits(self, count):
        return self.rule(f"({' | '.join(DIGITS)}) " * count)

    def own_half(self, items):
        """Every other item: dev and test each have their own."""
        return items[self.part == "test" :: 2]

    def recordings(self, task):
        """Pairs of text and samples."""
        rows = common.trials(self.speech, task, self.part)
        return [(row["text"], read_audio(row["audio"], RATE)) for row in rows]

    def commands(self):
        """The list of `commands`, and a few hundred recordings of its entries."""
        entries = common.entries(self.speech, "commands")
        rows = [row for row in common.trials(self.speech, "commands", self.part) if row["text"] in entries]
        return entries, [(row["text"], read_audio(row["audio"], RATE)) for row in rows[::5]]

    def an4(self, is_wanted):
        """The recordings of AN4 whose words are wanted. Its speakers are dealt to dev and test."""
        rows = [row for part in ("train", "test") for row in common.trials(self.speech, "an4", part)]
        speakers = self.own_half(sorted({row["speaker"] for row in rows}))
        rows = [row for row in rows if row["speaker"] in speakers and is_wanted(row["text"].split())]
        return [(row["text"], read_audio(row["audio"], RATE)) for row in rows]

    def numbers(self, *lengths):
        """AN4's numbers that are said digit by digit."""
        return self.an4(lambda words: len(words) in lengths and set(words) <= set(DIGITS))

    def _from_file(self, text, suffix, judge):
        return self._first(judge).with_list(grammar=self._written(text, suffix))

    def _first_recognizer(self, judge):
        grammar = self._written("#JSGF V1.0;\ngrammar first;\npublic <all> = yes {yes};\n", ".jsgf")
        return Recognizer(grammar=grammar, judge=judge, **self._settings)

    def _written(self, text, suffix):
        path = Path(self._folder.name) / f"{zlib.crc32(text.encode())}{suffix}"
        path.write_text(text, encoding="utf-8")
        return path


def parser(description):
    arguments = common.evaluation_parser(description)
    arguments.add_argument("--engine")
    return arguments


def as_file(recognizer, samples):
    """The accepted texts: one or none."""
    result = recognizer.recognize(samples, RATE)
    return [result.text] * result.accepted


def as_stream(recognizer, samples, **settings):
    """The accepted texts."""
    silence = np.random.default_rng(0).normal(0, ROOM_TONE, SILENCE_SECONDS * RATE)
    return [result.text for result in streamed(recognizer, np.append(samples, silence), **settings) if result.accepted]


def streamed(recognizer, samples, **settings):
    stream = recognizer.stream(**settings)
    return stream.feed(samples) + stream.finish()


def spotted(recognizer, samples):
    return as_stream(recognizer, samples, spot=True)


def percent(flags):
    return 100 * float(np.mean(flags))
