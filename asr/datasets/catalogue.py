"""The corpora that `sayso prepare` knows: where their makers publish them, under what terms, and what each gives."""

import shlex
from pathlib import Path
from typing import NamedTuple


class Archive(NamedTuple):
    """A download. Its checksum is given only where one has been published."""

    url: str
    checksum: str = ""  # `algorithm:digits`


class Dataset(NamedTuple):
    """One corpus. `builder` names the function in `asr.datasets.sources` that gives its plan."""

    name: str
    credit: str
    licence: str
    builder: str
    makes: tuple[str, ...]  # in the output folder
    archive: Archive | None = None
    fetcher: str = ""  # in place of an archive, the function that downloads its files one by one
    sign_in: str = ""  # in place of either, where people get it by hand

    def command(self, output: Path) -> str:
        return (
            f"sayso prepare {self.name}{' --from FOLDER' if self.sign_in else ''} --output {shlex.quote(str(output))}"
        )


def _on_github(repository: str) -> Archive:
    """GitHub packs these anew for each request, so they have no lasting checksum."""
    return Archive(f"https://github.com/{repository}/archive/HEAD.zip")


_DATASETS = (
    Dataset(
        "an4",
        "AN4, by Carnegie Mellon University (Acero 1993)",
        "free for any use, under the terms in its LICENSE",
        "an4:plan",
        ("eval/an4",),
        _on_github("cmusphinx/an4"),
    ),
    Dataset(
        "fsdd",
        "The Free Spoken Digit Dataset (Jackson et al.)",
        "CC BY-SA 4.0",
        "fsdd:plan",
        ("eval/digits8k",),
        _on_github("Jakobovski/free-spoken-digit-dataset"),
    ),
    Dataset(
        "speech-commands",
        "Speech Commands 0.02 (Warden 2018)",
        "CC BY 4.0",
        "speech_commands:plan",
        ("train/words.jsonl", "eval/commands", "eval/neighbours", "eval/thousand", "eval/unseen"),
        Archive(
            "https://storage.googleapis.com/download.tensorflow.org/data/speech_commands_v0.02.tar.gz",
            "sha256:af14739ee7dc311471de98f5f9d2c9191b18aedfe957f4a6ff791c709868ff58",  # as TensorFlow Datasets has it
        ),
    ),
    Dataset(
        "librispeech",
        "LibriSpeech, train-clean-100 (Panayotov, Chen, Povey and Khudanpur 2015)",
        "CC BY 4.0",
        "librispeech:plan",
        ("train/read.jsonl",),
        Archive(
            "https://www.openslr.org/resources/12/train-clean-100.tar.gz",
            "md5:2a93770f6d5c6c964bc36631d331a522",  # from OpenSLR's md5sum.txt
        ),
    ),
    Dataset(
        "common-voice",
        "Common Voice, English (Ardila et al. 2020)",
        "CC0; whoever downloads it agrees not to try to identify its speakers",
        "common_voice:plan",
        ("train/accents.jsonl", "eval/talk"),
        sign_in="https://commonvoice.mozilla.org/datasets",
    ),
    Dataset(
        "speechocean762",
        "speechocean762 (Zhang et al. 2021)",
        "free for any use",
        "speechocean:plan",
        ("train/learners.jsonl", "eval/learners"),
        _on_github("jimbozhang/speechocean762"),
    ),
    Dataset(
        "wake-words",
        "Picovoice's wake word benchmark",
        "Apache-2.0",
        "wake_words:plan",
        ("eval/names",),
        _on_github("Picovoice/wake-word-benchmark"),
    ),
    Dataset(
        "speech-to-intent",
        "Picovoice's speech-to-intent benchmark",
        "Apache-2.0; its noise is from Freesound",
        "orders:plan",
        ("eval/orders",),
        _on_github("Picovoice/speech-to-intent-benchmark"),
    ),
    Dataset(
        "wikimedia",
        "Pronunciations of English words on Wikimedia Commons",
        "each recording has its own, mostly CC BY-SA or CC0; credits.tsv names it",
        "wikimedia:plan",
        ("eval/dictionary",),
        fetcher="wikimedia:fetch",
    ),
    Dataset(
        "esc-10",
        "ESC-10 (Piczak 2015)",
        "CC BY 3.0",
        "sounds:esc_10",
        ("train/noise", "eval/sounds"),
        _on_github("karolpiczak/ESC-10"),
    ),
    Dataset(
        "noise",
        "Recordings with no speech",
        "that of each recording",
        "sounds:noise",
        (),
        sign_in="https://freesound.org, or anywhere else",
    ),
    Dataset(
        "audio-cmn",
        "audio-cmn, spoken by Yue Tan",
        "CC BY-SA",
        "mandarin:plan",
        ("eval/mandarin",),
        _on_github("hugolpz/audio-cmn"),
    ),
    Dataset(
        "arabic-commands",
        "The Arabic Speech Commands Dataset (Ghandoura, Hjabo and Al Dakkak 2021)",
        "CC BY 4.0",
        "arabic:plan",
        ("eval/arabic",),
        _on_github("abdulkaderghandoura/arabic-speech-commands-dataset"),
    ),
)
DATASETS = {dataset.name: dataset for dataset in _DATASETS}


def maker_of(path: Path) -> Dataset | None:
    """The corpus that gives a path in the output folder."""
    return next((one for one in _DATASETS if any(map(path.is_relative_to, one.makes))), None)
