"""`sayso serve` in Vosk's protocol, with audio at 8 kHz in Asterisk's messages of 0.2 s."""

import asyncio
import json
import time

import common

# isort: split
import numpy as np
import peer
import scenes
import serving
import soxr
from scenes import DIGITS, RATE, percent
from websockets.asyncio.client import connect

TELEPHONE_RATE = 8000
MESSAGE_SECONDS = 0.2
MESSAGE_BYTES = round(2 * TELEPHONE_RATE * MESSAGE_SECONDS)
UNKNOWN = "[unk]"
TWO_WORDS = ["yes", "no"]
CALLS, CALL_WORDS = 50, 10
EVERY = 2  # of the clips of `commands`


def narrow(samples):
    return peer.pcm(soxr.resample(samples, RATE, TELEPHONE_RATE))


async def call(uri, audio, config=None, paced=False):
    """All the text of a call, and how late each reply came."""
    texts, delays = [], []
    async with connect(uri, proxy=None) as socket:
        if config:
            await socket.send(json.dumps({"config": config}))
        started = time.perf_counter()
        messages = [audio[at : at + MESSAGE_BYTES] for at in range(0, len(audio), MESSAGE_BYTES)]
        for number, message in enumerate([*messages, '{"eof" : 1}']):
            due = started + number * MESSAGE_SECONDS
            await asyncio.sleep(paced * (due - time.perf_counter()))
            await socket.send(message)
            texts.append(json.loads(await socket.recv()).get("text"))
            delays.append(time.perf_counter() - due)
    return " ".join(filter(None, texts)), delays


def print_accuracy(name, uri, pairs, vocabulary, config=None):
    async def in_turn():
        return [(await call(uri, audio, config))[0] for _, audio in pairs]

    outcomes = list(zip((text for text, _ in pairs), asyncio.run(in_turn()), strict=True))
    listed = [(said, heard) for said, heard in outcomes if set(said.split()) <= set(vocabulary)]
    others = [bool(heard) for said, heard in outcomes if not set(said.split()) <= set(vocabulary)]
    right, wrong = [said == heard for said, heard in listed], [heard not in (said, "") for said, heard in listed]
    common.print_row(name, percent(right), percent(wrong), percent(others) if others else "")


async def at_once(uri, recordings):
    """Each call has a word every two seconds, and they start one after another within the first two."""

    async def one(number):
        await asyncio.sleep(2 * number / CALLS)
        words = (samples for _, samples in recordings[number :: len(recordings) // CALL_WORDS][:CALL_WORDS])
        audio = np.concatenate([np.pad(samples, (0, 2 * RATE - len(samples))) for samples in words])
        audio += np.random.default_rng(number).normal(0, scenes.ROOM_TONE, len(audio))
        return (await call(uri, narrow(audio), paced=True))[1]

    return np.concatenate(await asyncio.gather(*map(one, range(CALLS))))


def main():
    given = scenes.parser(__doc__).parse_args()
    source, entries = scenes.Scenes(given), common.entries(given.speech, "commands")
    recordings = source.recordings("commands")
    words = [(text, narrow(samples)) for text, samples in recordings[::EVERY]]
    numbers = [(text, narrow(samples)) for text, samples in source.numbers(5, 7)]
    flags = "--words", given.speech / "eval/commands/words.txt", *common.model_flags(given)
    with serving.serving(*flags, scheme="ws") as (uri, process):
        common.print_header("what is listened for", "right, %", "wrong, %", "other words that give a text, %")
        print_accuracy("the server's list of `commands`", uri, words, entries)
        for name, pairs, vocabulary in (
            ("`commands`", words, entries),
            ("yes and no", words, TWO_WORDS),
            ("digits, for AN4's numbers", numbers, DIGITS),
        ):
            print_accuracy(
                f"a `phrase_list` of {name}", uri, pairs, vocabulary, {"phrase_list": [*vocabulary, UNKNOWN]}
            )
        before, started = sum(process.cpu_times()[:2]), time.perf_counter()
        delays = 1000 * asyncio.run(at_once(uri, recordings))
        cores = (sum(process.cpu_times()[:2]) - before) / (time.perf_counter() - started)
        common.print_header("calls at once", "a reply's delay: median, ms", "longest, ms", "cores busy", "MB")
        common.print_row(CALLS, float(np.median(delays)), float(delays.max()), cores, process.memory_info().rss >> 20)


if __name__ == "__main__":
    main()
