"""Wake phrases inside noisy talk: misses against false alarms, with PocketSphinx's keyword search in the same run."""

import random
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import common

# isort: split
import numpy as np
import orders
import peer
import psutil
from orders import RATE

from asr import Recognizer
from asr.audio.reading import read_audio
from asr.jobs.executors import map_shared
from asr.pictures.canvas import BAD, GOOD, picture

SAID_IN_TALK = "computer"  # so it has no false alarms to count
LEAD_IN_SECONDS = 2
KITCHEN_DECIBELS = 10
LATEST_SECONDS = 0.5  # after its recording, a phrase may still be reported to end
LOWEST_THRESHOLD = 0.2
OTHER_PHRASES = 100
CHUNK = 320
WAKE_TRIALS = 200
TOO_LATE_SECONDS = 10
PORCUPINE = (0.5, 2.7)  # published, on other noise and talk


class Found(NamedTuple):
    phrase: str
    end: float
    score: float
    delay: float = 0.0


def ours(recognizer, samples):
    stream, found = recognizer.stream(spot=True), []
    for first in range(0, len(samples), CHUNK):
        now = (first + CHUNK) / RATE
        results = stream.feed(samples[first : first + CHUNK])
        found += [Found(one.text, one.end, one.confidence, now - one.end) for one in results]
    return found


def theirs(phrases, samples):
    with tempfile.TemporaryDirectory() as folder:
        return [Found(*row) for row in peer.spot(phrases, samples, folder, CHUNK)]


def spoken_stream(speech, part, talk):
    """Each recording after some talk, in the kitchen. Returns the samples, and each phrase with its times."""
    rng, pieces, truth, now = np.random.default_rng(0), [], [], 0.0
    for row in common.trials(speech, "names", part):
        start, phrase = rng.integers(len(talk) - LEAD_IN_SECONDS * RATE), read_audio(row["audio"], RATE)
        before = talk[start : start + LEAD_IN_SECONDS * RATE]
        before = before * np.sqrt(orders.peak_power(phrase) / max(orders.peak_power(before), orders.peak_power(phrase)))
        pieces.append(orders.in_kitchen(speech, np.concatenate([before, phrase]), KITCHEN_DECIBELS, rng))
        truth.append((row["text"], now + LEAD_IN_SECONDS, now + len(pieces[-1]) / RATE))
        now = truth[-1][-1]
    return np.concatenate([*pieces, np.zeros(RATE)]).astype(np.float32), truth


def best_scores(found, truth):
    """For each recording, the best score with which it was found."""
    hits = [
        [one.score for one in found if one.phrase == phrase and start <= one.end <= end + LATEST_SECONDS]
        for phrase, start, end in truth
    ]
    return np.array([max(scores, default=-np.inf) for scores in hits])


def operating_point(hits, false, phrase_hours, threshold):
    return sum(one.score >= threshold for one in false) / phrase_hours, 100 * float(np.mean(hits < threshold))


def curve(hits, false, phrase_hours):
    return [operating_point(hits, false, phrase_hours, cut) for cut in np.unique(hits[np.isfinite(hits)])]


def timed(search, samples):
    start, before = time.process_time(), psutil.Process().memory_info().rss
    return search(samples), time.process_time() - start, (psutil.Process().memory_info().rss - before) / 2**20


def measure(search, spoken, talks, given):
    """What `curve` takes, the finds in the spoken stream, and the CPU milliseconds for a second of that."""
    samples, truth = spoken
    search(samples[: 10 * RATE])
    found, seconds, _ = timed(search, samples)
    false = [one for own in map_shared(search, talks, given.jobs) for one in own if one.phrase != SAID_IN_TALK]
    phrase_hours = len({phrase for phrase, *_ in truth} - {SAID_IN_TALK}) * sum(map(len, talks)) / RATE / 3600
    return (best_scores(found, truth), false, phrase_hours), found, 1000 * seconds * RATE / len(samples)


def measured_curve(name, search, spoken, talks, given):
    """Also prints what does not depend on a threshold."""
    outcome, _, milliseconds = measure(search, spoken, talks, given)
    points = curve(*outcome)
    common.print_row(name, min((missed for rate, missed in points if rate <= 0.5), default=100.0), milliseconds)
    return points


def other_phrases(recognizer, talks, given):
    """Entries of `names` that nobody says, each in the same talk."""
    phrases = random.Random(0).sample(common.entries(given.speech, "names"), OTHER_PHRASES)
    many = recognizer.with_list(phrases)
    noticed = " ".join(many.stream(spot=True).notices)
    counts = dict.fromkeys((phrase for phrase in phrases if repr(phrase) not in noticed), 0)
    for found in map_shared(lambda talk: ours(many, talk), talks, given.jobs):
        counts |= {phrase: count + sum(one.phrase == phrase for one in found) for phrase, count in counts.items()}
    rates = np.array(list(counts.values())) / (sum(map(len, talks)) / RATE / 3600)
    common.print_row(f"{len(rates)} other phrases with no notice: false alarms an hour, mean", f"{rates.mean():.2f}")
    common.print_row("the same: share of them with more than one an hour, %", 100 * float(np.mean(rates > 1)))


def commands_after_waking(given):
    speech, rng = given.speech, random.Random(0)
    entries = common.entries(speech, "commands")
    commands = [row for row in common.trials(speech, "commands", given.part) if row["text"] in entries]
    pairs = zip(
        rng.choices(common.trials(speech, "names", given.part), k=WAKE_TRIALS),
        rng.sample(commands, WAKE_TRIALS),
        strict=True,
    )
    recognizer = Recognizer(entries, model=given.model, engine=given.engine)

    def accepted(pair):
        phrase, command = (read_audio(row["audio"], RATE) for row in pair)
        answers = []
        for gap in (0, TOO_LATE_SECONDS):
            samples = np.concatenate([phrase, np.zeros(gap * RATE), command, np.zeros(RATE)])
            stream = recognizer.stream(wake=pair[0]["text"])
            results = stream.feed(samples + np.random.default_rng(0).normal(0, 1e-4, len(samples))) + stream.finish()
            answers.append(any(result.text == pair[1]["text"] for result in results))
        return answers

    soon, late = 100 * np.mean(list(map_shared(accepted, list(pairs), given.jobs)), axis=0)
    common.print_row("`--wake`: commands accepted right after the phrase, %", float(soon))
    common.print_row("`--wake`: commands accepted ten seconds later, %", float(late))


def draw(curves, default, path):
    with picture(path, 6, 3.6) as figure:
        axes = figure.subplots()
        for (name, points), colour in zip(curves.items(), (GOOD, BAD), strict=False):
            axes.plot(*zip(*points, strict=True), drawstyle="steps-pre", color=colour, label=name)
        axes.plot(*default, "o", color=GOOD, label="sayso, default threshold")
        axes.plot(*PORCUPINE, "k*", label="Porcupine, published, other audio")
        axes.set(xlabel="false alarms an hour, for each phrase", ylabel="missed, %", xlim=(-0.05, 3), ylim=(0, 100))
        axes.grid(alpha=0.3)
        axes.legend()


def main():
    parser = common.evaluation_parser(__doc__)
    parser.add_argument("--engine")
    parser.add_argument("--plot", type=Path)
    given = parser.parse_args()
    talks = common.talk(given.speech, given.part)
    spoken = spoken_stream(given.speech, given.part, talks[0])
    phrases = sorted({phrase for phrase, *_ in spoken[1]})
    usual = Recognizer(phrases, model=given.model, engine=given.engine)
    eager = Recognizer(phrases, model=given.model, engine=given.engine, threshold=LOWEST_THRESHOLD)

    common.print_header("one threshold for all phrases", "missed at 0.5 false alarms an hour, %", "CPU ms a second")
    curves = {"sayso": measured_curve("sayso", lambda own: ours(eager, own), spoken, talks, given)}
    if given.peer:
        curves["PocketSphinx"] = measured_curve("PocketSphinx", lambda own: theirs(phrases, own), spoken, talks, given)

    # A run of its own: under a low threshold, a weak find hides a better one of the same words.
    outcome, found, _ = measure(lambda own: ours(usual, own), spoken, talks, given)
    default = operating_point(*outcome, usual.threshold)
    delays = [one.delay for one in found]
    common.print_header("at the default threshold", "")
    common.print_row("missed, %", default[1])
    common.print_row("false alarms an hour, for each phrase", f"{default[0]:.2f}")
    common.print_row("seconds from the phrase's end: median, longest", f"{np.median(delays):.2f}, {max(delays):.2f}")
    _, _, growth = timed(lambda samples: ours(usual, samples), np.concatenate(talks[:6]))
    common.print_row("memory gained in an hour of talk, MB", growth)
    other_phrases(usual, talks, given)
    commands_after_waking(given)
    if given.plot:
        draw(curves, default, given.plot)


if __name__ == "__main__":
    main()
