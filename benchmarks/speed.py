"""CPU time and memory, one thread each, against PocketSphinx on the same clips in the same run."""

import compileall
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import common

# isort: split
import numpy as np
import orders
import peer
import pocketsphinx
import soundfile

import asr
import confidence
from asr import Recognizer
from asr.audio.reading import read_audio
from asr.decoding.opening import open_decoder
from asr.decoding.speech import score_clip
from asr.engines.registry import ENGINES
from asr.pictures.canvas import BAD, GOOD, picture

RATE = 16000
PEER_PROGRAM = """
import json, sys, wave, pocketsphinx
decoder = pocketsphinx.Decoder(**json.loads(sys.argv[1]))
decoder.start_utt()
decoder.process_raw(wave.open(sys.argv[2]).readframes(10**7), full_utt=True)
decoder.end_utt()
print(decoder.hyp().hypstr)
"""


def cpu_seconds(function, *arguments, **options):
    start = time.process_time()
    function(*arguments, **options)
    return time.process_time() - start


def child(command):
    """CPU seconds, wall seconds and peak megabytes. A small parent in between keeps our own memory out of the peak."""
    program = "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, capture_output=True); "
    program += "u = resource.getrusage(resource.RUSAGE_CHILDREN); print(u.ru_utime + u.ru_stime, u.ru_maxrss)"
    start = time.perf_counter()
    seconds, peak = map(float, subprocess.check_output([sys.executable, "-S", "-c", program, *command]).split())
    return seconds, time.perf_counter() - start, peak / (1 << (20 if sys.platform == "darwin" else 10))


def sample(speech, task, count):
    return [read_audio(row["audio"], RATE) for row in random.Random(0).sample(common.trials(speech, task), count)]


def per_second(recognizer, peer_settings, clips, **options):
    """Milliseconds for each second of audio. The engines take turns, so that a busy machine slows both."""
    decoder = pocketsphinx.Decoder(**peer_settings)
    recognizer.recognize(clips[0], RATE, **options)
    totals = np.zeros(2)
    for turn in (clips[first : first + 20] for first in range(0, len(clips), 20)):
        totals[0] += sum(cpu_seconds(recognizer.recognize, clip, RATE, **options) for clip in turn)
        totals[1] += sum(cpu_seconds(peer.decode, decoder, data) for data in map(peer.pcm, turn))
    return (1000 * totals * RATE / sum(map(len, clips))).tolist()


def main():
    parser = common.parser(__doc__)
    parser.add_argument("--plot", type=Path, help="where to draw time against list size")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        run(given.speech, Path(folder), given.plot)


def run(speech, folder, plot):
    for package in (asr, confidence):  # as an installer does, in case Python may not write bytecode here
        compileall.compile_dir(Path(package.__file__).parent, quiet=1)

    def row(name, ours, theirs):
        common.print_row(name, ours, theirs, theirs / ours)

    lists = {
        len(entries): entries for entries in (common.entries(speech, t) for t in ("commands", "thousand", "names"))
    }
    rng, words = random.Random(0), sorted({word for entry in lists[12000] for word in entry.split()})
    lists[100000] = lists[12000] + [" ".join(rng.sample(words, rng.randint(2, 3))) for _ in range(88000)]
    short, names, times = sample(speech, "commands", 300), sample(speech, "names", 60), {}
    common.print_header("what", "sayso", "PocketSphinx", "times as good")
    for size, entries in lists.items():
        clips = short[: 300 if size == 10 else 100] if size <= 1000 else names[: 480000 // size]
        times[size] = per_second(Recognizer(entries), peer.prepare(entries, folder), clips)
        row(f"{size:,} entries, ms for a second of audio", *times[size])
    for_ten, compact = peer.prepare(lists[10], folder), orders.grammar(speech, "compact")
    row("10 entries with `--engine gmm`, ms", *per_second(Recognizer(lists[10], engine="gmm"), for_ten, short))
    for size, clips in ((10, short), (12000, names[:40])):
        large = Recognizer(lists[size], engine="large"), peer.prepare(lists[size], folder)
        row(f"{size:,} entries with `--engine large`, ms", *per_second(*large, clips))
    for_ten = peer.prepare(lists[10], folder)
    row(
        "10 entries with `--measures all`, ms", *per_second(Recognizer(lists[10]), for_ten, short[:100], measures="all")
    )
    by_grammar = Recognizer(grammar=compact), peer.for_grammar(compact, folder)
    row("a grammar of coffee orders, ms", *per_second(*by_grammar, sample(speech, "orders", 20)))
    (slot := folder / "slot.jsgf").write_text(
        f"#JSGF V1.0; grammar g; public <a> = [call | find] ({' | '.join(lists[12000])}) [please];"
    )
    in_grammar = Recognizer(grammar=slot), peer.prepare(lists[12000], folder)
    row("the 12,000 entries as a grammar's slot, ms", *per_second(*in_grammar, names[:20]))
    for size in (12000, 100000):
        settings, repeats = peer.prepare(lists[size], folder), range(3 if size == 12000 else 1)
        ours = min(cpu_seconds(Recognizer, lists[size]) for _ in repeats)
        row(
            f"loading {size:,} entries, ms",
            1000 * ours,
            1000 * min(cpu_seconds(pocketsphinx.Decoder, **settings) for _ in repeats),
        )

    soundfile.write(folder / "clip.wav", read_audio(common.trials(speech, "commands")[-1]["audio"], RATE), RATE)
    for size in (10, 12000, 100000):
        (folder / f"{size}.txt").write_text("\n".join(lists[size]))
        ours = common.sayso("recognize", "--words", folder / f"{size}.txt", folder / "clip.wav")
        theirs = [
            sys.executable,
            "-c",
            PEER_PROGRAM,
            json.dumps(peer.prepare(lists[size], folder)),
            folder / "clip.wav",
        ]
        usage = np.min([[child(ours), child(theirs)] for _ in range(5 if size == 10 else 1)], axis=0)
        if size == 10:
            row("a new process, one clip, ms", *(1000 * usage[:, 0]).tolist())
        else:
            row(f"peak memory, {size:,} entries, MB", *usage[:, 2].tolist())
    print_engines(folder)
    (folder / "unknown.txt").write_text("\n".join([*lists[10], "zorblatt"]))
    commands = [
        common.sayso("recognize", "--words", folder / name, folder / "clip.wav") for name in ("10.txt", "unknown.txt")
    ]
    known, unknown = (min(child(command)[0] for _ in range(3)) for command in commands)
    print(f"\nA word in no dictionary makes a start {unknown / known:.2f} times as slow")
    many = common.sayso("recognize", "--words", folder / "10.txt", speech / "eval/audio/commands")
    one, two = (child([*many, "--jobs", jobs])[1] for jobs in "12")
    print(f"\n--jobs 2 on a large folder: {one / two:.2f} times one job, on {os.cpu_count()} cores")
    print_limit(lists[10], short, times[10])
    if plot:
        draw(times, plot)


def print_engines(folder):
    common.print_header("10 entries, one clip", "a new process, ms", "peak memory, MB")
    for engine in ENGINES:
        command = common.sayso("recognize", "--engine", engine, "--words", folder / "10.txt", folder / "clip.wav")
        seconds, _, megabytes = np.min([child(command) for _ in range(3)], axis=0).tolist()
        common.print_row(f"`{engine}`", 1000 * seconds, megabytes)


def print_limit(entries, clips, measured):
    """What the network's arithmetic alone would take, at the machine's best rate."""
    engine, square = open_decoder(entries).engine, np.ones((1000, 1000), np.float32)
    rate = 2 * len(square) ** 3 / min(cpu_seconds(np.matmul, square, square) for _ in range(20))
    steps = sum(len(scores.embedding) for clip in clips if (scores := score_clip(engine, clip)))
    weights = sum(array.size for array in engine.network.weights.values())
    least = 1000 * 2 * weights * steps / rate / (sum(map(len, clips)) / RATE)
    ours, theirs = measured
    print(f"\nAt {rate / 1e9:.0f} GFLOPS the network's arithmetic takes {least:.2f} ms for a second of audio:")
    print(f"1/{theirs / least:.0f} of PocketSphinx's time at 10 entries, and 1/{ours / least:.1f} of ours")


def draw(times, path):
    with picture(path, 6, 3.6) as figure:
        axes = figure.subplots()
        for column, (name, colour) in enumerate((("sayso, with rejection", GOOD), ("PocketSphinx", BAD))):
            axes.loglog(list(times), [pair[column] for pair in times.values()], "o-", color=colour, label=name)
        axes.set(xlabel="entries", ylabel="CPU ms for a second of audio")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter("{x:,.0f}")
        axes.grid(alpha=0.3, which="both")
        axes.legend()


if __name__ == "__main__":
    main()
