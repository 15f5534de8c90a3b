"""Whole sentences at the default threshold: real coffee orders, as files and as a stream, with PocketSphinx beside."""

import tempfile

import common

# isort: split
import numpy as np
import orders
import peer
import pocketsphinx
from orders import RATE

from asr import Recognizer
from asr.jobs.executors import map_shared

NOISE_LEVELS = (None, 12, 6)
GAP_SECONDS = 2
CHUNK = 1600


def name_of(decibels):
    return f"{decibels} dB" if decibels else "clean"


def percent(flags):
    return 100 * float(np.mean(flags))


def as_files(recognizer, recorded, jobs):
    """Understood; understood and accepted; accepted with a wrong slot."""
    results = list(map_shared(lambda pair: recognizer.recognize(pair[1], RATE), recorded, jobs))
    right = np.array([orders.is_understood(slots, one.tags) for (slots, _), one in zip(recorded, results, strict=True)])
    accepted = np.array([result.accepted for result in results])
    return percent(right), percent(right & accepted), percent(~right & accepted)


def by_peer(speech, recorded, jobs):
    """It has no rejection, and a slot counts as right if its words are in the transcript."""
    with tempfile.TemporaryDirectory() as folder:
        decoder = pocketsphinx.Decoder(**peer.for_grammar(orders.grammar(speech, "compact"), folder))

    def is_right(pair):
        best = peer.decode(decoder, peer.pcm(pair[1]))
        return bool(best) and all(f" {value} " in f" {best.hypstr} " for value in pair[0].values())

    right = percent(list(map_shared(is_right, recorded, jobs)))
    return right, right, 100 - right


def heard(stream, samples):
    results = [one for first in range(0, len(samples), CHUNK) for one in stream.feed(samples[first : first + CHUNK])]
    return results + stream.finish()


def as_stream(speech, recognizer, part, decibels):
    """The kitchen goes on between the orders."""
    rng, stream, right = np.random.default_rng(0), recognizer.stream(), []
    for slots, samples in orders.recordings(speech, part):
        padded = np.pad(samples, (0, GAP_SECONDS * RATE))
        noisy = orders.in_kitchen(speech, padded, decibels, rng)
        results = [one for first in range(0, len(noisy), CHUNK) for one in stream.feed(noisy[first : first + CHUNK])]
        right.append(any(one.accepted and orders.is_understood(slots, one.tags) for one in results))
    return percent(right)


def unlisted(speech, recognizer, part, jobs):
    partial = orders.grammar(speech, "partial")
    lacking = [
        (slots, samples)
        for slots, samples in orders.recordings(speech, part)
        if not all(f"{{{slot}={value}}}" in partial.read_text() for slot, value in slots.items())
    ]
    _, _, false_accepts = as_files(recognizer.with_list(grammar=partial), lacking, jobs)
    common.print_row(f"{len(lacking)} orders for what `partial.jsgf` lacks", false_accepts)
    paths = [row["audio"] for row in common.trials(speech, "learners", part)]
    accepted = list(map_shared(lambda path: recognizer.recognize(path).accepted, paths, jobs))
    common.print_row(f"{len(paths)} sentences of `learners`", percent(accepted))
    talk = common.talk(speech, part, 1)[0]
    accepted = [result.accepted for result in heard(recognizer.stream(), talk)]
    common.print_row(f"{len(accepted)} utterances in ten minutes of `talk`", percent(accepted))


def main():
    parser = common.evaluation_parser(__doc__)
    parser.add_argument("--engine")
    given = parser.parse_args()
    speech, part, jobs = given.speech, given.part, given.jobs
    by_tags = Recognizer(grammar=orders.grammar(speech, "full"), judge="tags", model=given.model, engine=given.engine)
    by_words = Recognizer(grammar=orders.grammar(speech, "full"), model=given.model, engine=given.engine)
    common.print_header("audio", "engine", "understood", "and accepted", "accepted with a wrong slot")
    for decibels in NOISE_LEVELS:
        recorded, name = orders.recordings(speech, part, decibels), name_of(decibels)
        common.print_row(name, "sayso, `--judge tags`", *as_files(by_tags, recorded, jobs))
        if decibels is None:
            common.print_row(name, "sayso, judged by words", *as_files(by_words, recorded, jobs))
        if decibels == 12:
            common.print_row(name, "sayso, tags, as one stream", "", as_stream(speech, by_tags, part, decibels), "")
        if given.peer:
            common.print_row(name, "PocketSphinx", *by_peer(speech, recorded, jobs))
    common.print_header("what should be rejected", "accepted")
    unlisted(speech, by_tags, part, jobs)


if __name__ == "__main__":
    main()
