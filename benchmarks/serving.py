"""`sayso serve` through the real Wyoming client: templates against JSGF, delay, many clients, and memory."""

import asyncio
import re
import subprocess
import tempfile
import time
from contextlib import AsyncExitStack, contextmanager
from pathlib import Path

import common

# isort: split
import numpy as np
import orders
import peer
import psutil
import yaml
from orders import RATE
from wyoming.asr import Transcribe
from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.client import AsyncClient

from asr import Recognizer, limits, resources
from asr.audio.reading import read_audio

CHUNK_BYTES = 2048
CLIENTS = 20
PACED_ORDERS = 20
HEAVY_CLIENTS, HEAVY_SECONDS = 24, 59


def as_templates(jsgf):
    """The one public rule of `compact.jsgf`, with a list for each of its other rules."""
    slots = {}
    for slot, value in re.findall(r"\{(\w+)=([^}]+)\}", jsgf):
        slots.setdefault(slot, []).append(value)
    opening = re.search(r"public <order> = (.*?\)\s*\(a \| an\))", jsgf)[1]
    detail, extra = "[{size}|{roast}|{numberOfShots}]", "({milkAmount}|{sugarAmount})"
    sentence = f"{opening} {detail} {detail} {detail} {{coffeeDrink}} [with {extra} [and {extra}]]"
    lists = {slot: {"values": values} for slot, values in slots.items()}
    return yaml.safe_dump(
        {"language": "en", "intents": {"Order": {"data": [{"sentences": [sentence]}]}}, "lists": lists}
    )


@contextmanager
def serving(*arguments, scheme="tcp"):
    with tempfile.NamedTemporaryFile("w+") as log:
        server = subprocess.Popen(common.sayso("serve", "--uri", f"{scheme}://127.0.0.1:0", *arguments), stderr=log)
        try:
            while not (listening := re.search(r"listening on (\S+)", Path(log.name).read_text())):
                assert server.poll() is None, Path(log.name).read_text()
                time.sleep(0.1)
            yield listening[1], psutil.Process(server.pid)
        finally:
            server.terminate()
            server.wait()


async def transcribe(uri, samples, paced=False, form=(RATE, 2, 1)):
    """The transcript, and the seconds from `audio-stop` to it."""
    data = peer.pcm(samples)
    async with AsyncClient.from_uri(uri) as client:
        await client.write_event(Transcribe(language="en").event())
        await client.write_event(AudioStart(*form).event())
        for first in range(0, len(data), CHUNK_BYTES):
            await client.write_event(AudioChunk(*form, data[first : first + CHUNK_BYTES]).event())
            await asyncio.sleep(paced * CHUNK_BYTES / 2 / RATE)
        await client.write_event(AudioStop().event())
        stopped = time.perf_counter()
        return (await client.read_event()).data["text"], time.perf_counter() - stopped


async def in_turn(uri, clips, paced=False):
    return [await transcribe(uri, clip, paced) for clip in clips]


async def at_once(uri, clips):
    shares = await asyncio.gather(*(in_turn(uri, clips[client::CLIENTS]) for client in range(CLIENTS)))
    return [shares[index % CLIENTS][index // CLIENTS] for index in range(len(clips))]


def coffee_orders(given, model_flags):
    recorded, jsgf = orders.recordings(given.speech, given.part), orders.grammar(given.speech, "compact")
    clips, from_files = [samples for _, samples in recorded], Recognizer(grammar=jsgf, judge="tags", model=given.model)
    with tempfile.TemporaryDirectory() as folder:
        (templates := Path(folder, "orders.yaml")).write_text(as_templates(jsgf.read_text()))
        with serving("--grammar", templates, "--judge", "tags", *model_flags) as (uri, _):
            alone = [text for text, _ in asyncio.run(in_turn(uri, clips))]
            delays = [delay for _, delay in asyncio.run(in_turn(uri, clips[:PACED_ORDERS], paced=True))]
            together = [text for text, _ in asyncio.run(at_once(uri, clips))]
    for name, texts in (
        ("JSGF from files", [from_files.recognize(clip, RATE).text or "" for clip in clips]),
        ("templates through the server", alone),
    ):
        right = [
            all(f" {value} " in f" {text} " for value in slots.values())
            for (slots, _), text in zip(recorded, texts, strict=True)
        ]
        common.print_row(f"orders understood and accepted, {name}, %", 100 * float(np.mean(right)))
    common.print_row("ms from `audio-stop` to the transcript, median", 1000 * float(np.median(delays)))
    differing = sum(one != other for one, other in zip(alone, together, strict=True))
    common.print_row(f"answers of {len(clips)} that differ with {CLIENTS} clients at once", differing)


def memory(given, model_flags):
    rows = common.trials(given.speech, "commands", given.part)[:500]
    clips, sizes = [read_audio(row["audio"], RATE) for row in rows], []
    with serving("--words", given.speech / "eval/commands/words.txt", *model_flags) as (uri, process):
        for _ in range(given.utterances // len(clips)):
            asyncio.run(at_once(uri, clips))
            sizes.append(process.memory_info().rss / 2**20)
    common.print_row(
        f"MB after {len(clips)} and after {given.utterances:,} utterances", f"{sizes[0]:.0f}, {sizes[-1]:.0f}"
    )


async def beside_heavy_clients(uri, process, command, talk):
    """The longest that a short command takes while others send a minute of 48 kHz stereo each, and the most MB."""
    stereo = np.repeat(talk[: HEAVY_SECONDS * RATE], 6)
    heavy = asyncio.gather(*(transcribe(uri, stereo, form=(3 * RATE, 2, 2)) for _ in range(HEAVY_CLIENTS)))
    delays, sizes = [], []
    while not heavy.done():
        await asyncio.sleep(0.3)
        delays.append((await transcribe(uri, command))[1])
        sizes.append(process.memory_info().rss / 2**20)
    return max(delays), max(sizes)


async def beside_trickling_clients(uri, command):
    """The transcript, when every connection is taken by a client that has sent two bytes."""
    async with AsyncExitStack() as stack:
        for _ in range(limits.CONNECTIONS):
            client = await stack.enter_async_context(AsyncClient.from_uri(uri))
            await client.write_event(AudioChunk(RATE, 2, 1, bytes(2)).event())
        await asyncio.sleep(3)
        return (await transcribe(uri, command))[0]


def under_load(given, model_flags):
    command, (talk,) = read_audio(resources.REHEARSAL, RATE), common.talk(given.speech, given.part, 1)
    with serving("--words", resources.DEMO / "words.txt", *model_flags) as (uri, process):
        alone, _ = asyncio.run(transcribe(uri, command))
        delay, size = asyncio.run(beside_heavy_clients(uri, process, command, talk))
        is_served = asyncio.run(beside_trickling_clients(uri, command)) == alone
    heavy = f"while {HEAVY_CLIENTS} clients send {HEAVY_SECONDS} s of 48 kHz stereo each"
    common.print_row(
        f"a short command's longest delay in seconds, and the most MB, {heavy}", f"{delay:.1f}, {size:.0f}"
    )
    common.print_row(f"a command is heard while {limits.CONNECTIONS} clients trickle", "yes" if is_served else "no")


def main():
    parser = common.evaluation_parser(__doc__)
    parser.add_argument("--utterances", type=int, default=10_000)
    given = parser.parse_args()
    model_flags = common.model_flags(given)
    common.print_header("what", "result")
    coffee_orders(given, model_flags)
    memory(given, model_flags)
    under_load(given, model_flags)


if __name__ == "__main__":
    main()
