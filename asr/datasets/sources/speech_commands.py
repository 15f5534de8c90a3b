"""Speech Commands: `WORD/SPEAKER_nohash_TAKE.wav`, with its makers' lists of the dev and test clips."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from asr.audio.formats import is_audio
from asr.audio.reading import open_audio, read_audio
from asr.datasets.choosing import find, grouped, named_like, some, with_common_words
from asr.datasets.plan import MADE_RATE, Plan, Recording
from asr.files import read_text

COMMANDS = ("yes", "no", "up", "down", "left", "right", "on", "off", "stop", "go")
_NEIGHBOURS = ("no", "on", "up", "left", "yes")
_TRAINED = set(COMMANDS) - {"on", "off"} | {"zero", "one", "five", "eight", "bed", "cat", "happy"}
_LISTINGS = {"dev": "validation_list.txt", "test": "testing_list.txt"}
_AUDIO = "eval/audio/commands"

# Clips of each word.
_TRAINING_CLIPS = 450
_COMMAND_CLIPS = 145
_UNLISTED_COMMAND_CLIPS = 25  # in `unseen`
_OTHER_CLIPS = 12
_NOISE_SECONDS = 25  # of each noise, for each part


def plan(source: Path) -> Plan:
    root = find(source, _LISTINGS["test"], "Speech Commands").parent
    clips = {
        f"{file.parent.name}/{file.stem}": Recording(f"{file.parent.name}_{file.name}", file, file.parent.name, name[1])
        for file, name in named_like(root, r"(.+)_nohash_\d+", "Speech Commands")
    }
    made, held_out, words = Plan(source), set[str | None](), {clip.text or "" for clip in clips.values()}
    for number, (part, listing) in enumerate(_LISTINGS.items()):
        listed = (line.rpartition(".")[0] for line in read_text(root / listing).split())
        by_word = grouped((clips[name] for name in listed if name in clips), lambda clip: clip.text)
        held_out |= {clip.speaker for own in by_word.values() for clip in own}
        trials = [*_chosen(by_word, _COMMAND_CLIPS), *_noises(root, first_second=number * _NOISE_SECONDS)]
        for task in ("commands", "neighbours", "thousand"):
            made.add_manifest(f"eval/{task}/{part}.jsonl", _AUDIO, trials)
        made.add_manifest(f"eval/unseen/{part}.jsonl", _AUDIO, _chosen(by_word, _UNLISTED_COMMAND_CLIPS))

    made.add_list("eval/commands/words.txt", COMMANDS)
    made.add_list("eval/neighbours/words.txt", _NEIGHBOURS)
    made.add_list("eval/thousand/words.txt", with_common_words(COMMANDS, words, 1000))
    made.add_list("eval/unseen/words.txt", sorted(words - _TRAINED))
    others = (clip for clip in clips.values() if clip.text in _TRAINED and clip.speaker not in held_out)
    one_take_each = (takes[0] for takes in grouped(others, lambda clip: f"{clip.text} {clip.speaker}").values())
    by_word = grouped(one_take_each, lambda clip: clip.text)
    chosen = (clip for own in by_word.values() for clip in some(own, _TRAINING_CLIPS))
    made.add_manifest("train/words.jsonl", "train/words", chosen)
    return made


def _chosen(by_word: dict[str, list[Recording]], of_a_command: int) -> Iterator[Recording]:
    for word, own in by_word.items():
        yield from some(own, of_a_command if word in COMMANDS else _OTHER_CLIPS)


def _noises(root: Path, first_second: int) -> Iterator[Recording]:
    for file in sorted(filter(is_audio, root.glob("_background_noise_/[!.]*"))):
        with open_audio(file) as sound:
            seconds = sound.frames // sound.samplerate
        for start in range(first_second, min(first_second + _NOISE_SECONDS, seconds)):
            yield Recording(
                f"{file.stem}_{start}.flac", partial(read_audio, file, MADE_RATE, start, start + 1), "", "none"
            )
