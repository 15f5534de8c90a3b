"""Commands joined into one stream against the same clips as files, and false commands in an hour of sentences."""

import json
import tracemalloc
from pathlib import Path

import common

# isort: split
import numpy as np

from asr import Recognizer, resources
from asr.audio.reading import read_audio
from asr.config import load_config
from asr.corpora.folders import read_corpora
from asr.training.data.preparation import hold_out
from asr.training.recipe import Recipe

RATE = 16000
CHUNK = 320
PAUSE = 1.0
ROOM_LEVEL = 1e-4


def listen(stream, clips):
    """Each result, with the clip during which it came and the stream's time then."""
    rng, fed = np.random.default_rng(0), 0
    for index, clip in enumerate(clips):
        audio = np.pad(clip, round(PAUSE * RATE / 4))
        audio = np.pad(audio, (0, round(PAUSE * RATE / 2)))
        audio = audio + rng.normal(0, ROOM_LEVEL, len(audio))
        for first in range(0, len(audio), CHUNK):
            fed += len(chunk := audio[first : first + CHUNK])
            yield from ((index, fed / RATE, result) for result in stream.feed(chunk))


def commands(speech, recognizer, part):
    entries, rows = common.entries(speech, "commands"), common.trials(speech, "commands", part)
    clips = [read_audio(row["audio"], RATE) for row in rows]
    streamed, delays = [set() for _ in rows], []
    for index, now, result in listen(recognizer.stream(), clips):
        if result.accepted:
            streamed[index].add(result.text)
            delays.append(now - result.words[-1].end)
    as_files = [{recognizer.recognize(clip, RATE).text} - {None} for clip in clips]
    for name, heard in (("as files", as_files), ("as one stream", streamed)):
        pairs = [(row["text"], texts) for row, texts in zip(rows, heard, strict=True) if row["text"]]
        right = np.mean([texts == {said} for said, texts in pairs if said in entries])
        let_in = np.mean([bool(texts) for said, texts in pairs if said not in entries])
        common.print_row(f"commands {name}: right, let in", f"{right:.1%}, {let_in:.1%}")
    common.print_row("delay after the word's end: median, longest", f"{np.median(delays):.2f} s, {max(delays):.2f} s")
    common.print_row("results later than 0.5 s", f"{np.mean(np.array(delays) > 0.5):.1%}")


def sentences(speech, recognizer):
    recipe = load_config(Recipe, resources.config_path(Path("english")))
    utterances = read_corpora([speech / "train/read.jsonl", speech / "train/words.jsonl"])
    held_out = [utterance for utterance in hold_out(utterances, recipe)[1] if len(utterance.words) > 1]
    rows = map(json.loads, (speech / "train/read.jsonl").read_text().splitlines())
    seconds = {speech / "train" / row["audio"]: row["duration"] for row in rows}
    false, memory = [], []
    tracemalloc.start()
    for index, _, result in listen(recognizer.stream(), (read_audio(u.audio, RATE) for u in held_out)):
        memory.append(tracemalloc.get_traced_memory()[0] / 2**20)
        if result.accepted:
            false.append(f"{result.text!r} in {held_out[index].text!r}")
    hours = sum(seconds[utterance.audio] for utterance in held_out) / 3600
    common.print_row(f"false commands in {hours:.2f} hours of held-out readers", len(false))
    common.print_row(
        "most memory held in the first and second half",
        ", ".join(f"{max(m):.1f} MB" for m in np.array_split(memory, 2)),
    )
    print(*false, sep="\n")


def main():
    parser = common.parser(__doc__)
    parser.add_argument("--part", default="test", choices=("dev", "test"))
    given = parser.parse_args()
    recognizer = Recognizer(common.entries(given.speech, "commands"))
    common.print_header("what", "result")
    commands(given.speech, recognizer, given.part)
    sentences(given.speech, recognizer)


if __name__ == "__main__":
    main()
