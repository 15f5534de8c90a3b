"""Commands joined into one stream against the same clips as files, and false commands in an hour of talk."""

import common

# isort: split
import numpy as np

from asr import Recognizer
from asr.audio.reading import read_audio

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
        false_accepts = np.mean([bool(texts) for said, texts in pairs if said not in entries])
        common.print_row(f"commands {name}: right, false accepts", f"{right:.1%}, {false_accepts:.1%}")
    common.print_row("delay after the word's end: median, longest", f"{np.median(delays):.2f} s, {max(delays):.2f} s")
    common.print_row("results later than 0.5 s", f"{np.mean(np.array(delays) > 0.5):.1%}")


def talk(speech, recognizer, part):
    talks = common.talk(speech, part)
    false = sum(result.accepted for *_, result in listen(recognizer.stream(), talks))
    hours = sum(map(len, talks)) / RATE / 3600
    common.print_row("false commands in an hour of `talk`", false / hours)


def main():
    parser = common.evaluation_parser(__doc__)
    parser.add_argument("--engine")
    given = parser.parse_args()
    recognizer = Recognizer(common.entries(given.speech, "commands"), model=given.model, engine=given.engine)
    common.print_header("what", "result")
    commands(given.speech, recognizer, given.part)
    talk(given.speech, recognizer, given.part)


if __name__ == "__main__":
    main()
