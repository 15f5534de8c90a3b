"""`sayso serve --home-assistant` at its defaults: commands judged by what hassil makes of them, and other talk.

The commands are synthetic, so it needs what `synthetic.py` needs. The coffee orders, the names and the talk are real.
"""

import asyncio
import os
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import common

# isort: split
import hassil
import home
import numpy as np
import orders
import serving
import synthetic
from home_assistant_intents import get_intents
from orders import RATE
from scenes import percent

from asr.audio.reading import read_audio

sys.path.append(str(Path(__file__).parents[1] / "tests/support"))
from fake_home import TOKEN, FakeHome

NOISE_DB = 15
LARGE_HOME = 500
SPOKEN_NAMES = ("alexa", "computer", "jarvis", "smart mirror", "snow boy", "view glass")
PAUSE_BLOCKS, BLOCK = 25, 320  # half a second
TALK_RECORDINGS = 3
NOTHING = None


class Assist:
    """What Home Assistant would do with a transcript."""

    def __init__(self, entities, triggers):
        self._stock = hassil.Intents.from_dict(get_intents("en"))
        sentences = {trigger: {"data": [{"sentences": [trigger]}]} for trigger in triggers}
        self._triggers = hassil.Intents.from_dict({"language": "en", "intents": sentences})
        names = [(name, name, {"domain": entity.partition(".")[0]}) for entity, name in entities.items()]
        self._lists = {
            "name": hassil.TextSlotList.from_tuples(names),
            "area": hassil.TextSlotList.from_strings(home.AREAS),
            "floor": hassil.TextSlotList.from_strings(home.FLOORS),
        }

    def meaning(self, text):
        room = {"area": "the satellite's"}
        found = text and (
            hassil.recognize(text, self._triggers)
            or hassil.recognize_best(text, self._stock, self._lists, intent_context=room, best_slot_name="name")
        )
        return (found.intent.name, {one.name: one.value for one in found.entities_list}) if found else NOTHING


def own_half(items, part):
    return items[part == "test" :: 2]


def spoken(texts, speech=None):
    """Pairs of text and samples, in each voice. Given the corpora, in the kitchen's noise."""
    rng = np.random.default_rng(0)
    clean = [(text, synthetic.speak(text, voice)) for text in texts for voice in synthetic.VOICES]
    return [(text, orders.in_kitchen(speech, samples, NOISE_DB, rng)) for text, samples in clean] if speech else clean


def recorded(given, task):
    return [(row["text"], read_audio(row["audio"], RATE)) for row in common.trials(given.speech, task, given.part)]


def utterances(recording):
    """The stretches between its pauses."""
    power = np.square(recording[: len(recording) // BLOCK * BLOCK]).reshape(-1, BLOCK).mean(axis=1)
    loud = np.flatnonzero(power > np.percentile(power, 90) / 300)
    runs = np.split(loud, np.flatnonzero(np.diff(loud) > PAUSE_BLOCKS) + 1)
    margin = PAUSE_BLOCKS // 2
    return [
        recording[max(run[0] - margin, 0) * BLOCK : (run[-1] + margin) * BLOCK] for run in runs if len(run) > margin
    ]


def other_talk(given):
    talk = common.talk(given.speech, given.part, TALK_RECORDINGS)
    not_quite = own_half(home.NOT_QUITE_COMMANDS, given.part)
    return {
        "real sentences (`talk`)": [clip for recording in talk for clip in utterances(recording)],
        "real single words (`dictionary`)": [samples for _, samples in recorded(given, "dictionary")],
        "real coffee orders": [samples for _, samples in orders.recordings(given.speech, given.part)],
        "synthetic, nearly a command": [samples for _, samples in spoken(own_half(home.NEAR_TALK, given.part))],
        "synthetic, a command delayed, denied or with free text": [samples for _, samples in spoken(not_quite)],
        f"the same, {NOISE_DB} dB": [samples for _, samples in spoken(not_quite, given.speech)],
    }


@contextmanager
def serving_a_home(given, entities, triggers, *flags):
    """A function from clips to transcripts and delays, the server's process, and the seconds until it was ready."""
    flags += common.model_flags(given)
    os.environ["HASS_TOKEN"] = TOKEN
    with FakeHome(entities, home.AREAS, home.FLOORS, triggers).running() as url:
        started = time.perf_counter()
        with serving.serving("--home-assistant", url, *flags) as (uri, process):
            asyncio.run(serving.transcribe(uri, np.zeros(RATE // 10)))
            yield lambda clips: asyncio.run(serving.in_turn(uri, clips)), process, time.perf_counter() - started


def print_commands(name, pairs, transcribe, assist):
    """Returns the delay as a share of the audio's length."""
    answers = transcribe([samples for _, samples in pairs])
    heard = [assist.meaning(text) for text, _ in answers]
    is_right = np.array([meaning == assist.meaning(text) for meaning, (text, _) in zip(heard, pairs, strict=True)])
    is_wrong = ~is_right & [bool(text) for text, _ in answers]
    common.print_row(name, len(pairs), percent(is_right), percent(is_wrong))
    return sum(delay for _, delay in answers) * RATE / sum(len(samples) for _, samples in pairs)


def commands(given, devices):
    """Returns a row of the costs' table."""
    entities, said = home.entities(devices), own_half(home.COMMANDS, given.part)
    assist, size = Assist(entities, home.TRIGGERS), f"{len(entities)} devices"
    with serving_a_home(given, entities, home.TRIGGERS) as (transcribe, process, ready):
        share = print_commands(f"{size}: synthetic", spoken(said), transcribe, assist)
        print_commands(f"{size}: synthetic, {NOISE_DB} dB", spoken(said, given.speech), transcribe, assist)
        triggers = spoken(own_half(home.SAID_TRIGGERS, given.part))
        print_commands(f"{size}: synthetic triggers", triggers, transcribe, assist)
        return len(entities), ready, process.memory_info().rss / 2**20, f"{share:.2f}"


def real_voices(given):
    """Beside the stock sentences: the wake-word recordings as triggers, and the orders as a custom sentence."""
    entities, triggers = home.entities(), (*home.TRIGGERS, *SPOKEN_NAMES)
    ordered = orders.recordings(given.speech, given.part)
    with tempfile.TemporaryDirectory() as folder:
        jsgf = orders.grammar(given.speech, "compact").read_text()
        Path(folder, "orders.yaml").write_text(serving.as_templates(jsgf))
        with serving_a_home(given, entities, triggers, "--grammar", folder) as (transcribe, _, _):
            print_commands("real: triggers (`names`)", recorded(given, "names"), transcribe, Assist(entities, triggers))
            texts = [text for text, _ in transcribe([samples for _, samples in ordered])]
    pairs = zip(ordered, texts, strict=True)
    is_right = np.array([all(f" {value} " in f" {text} " for value in slots.values()) for (slots, _), text in pairs])
    is_wrong = ~is_right & list(map(bool, texts))
    common.print_row("real: a custom sentence (`orders`)", len(texts), percent(is_right), percent(is_wrong))


def main():
    parser = common.evaluation_parser(__doc__)
    parser.add_argument("--engine")
    given = parser.parse_args()
    common.print_header("commands", "trials", "right meaning, %", "wrong meaning, %")
    costs = [commands(given, devices) for devices in (None, LARGE_HOME)]
    real_voices(given)

    common.print_header("other talk", "trials", "gets a transcript, %")
    with serving_a_home(given, home.entities(), home.TRIGGERS) as (transcribe, _, _):
        for name, clips in other_talk(given).items():
            common.print_row(name, len(clips), percent([bool(text) for text, _ in transcribe(clips)]))

    common.print_header("devices", "seconds until ready", "MB", "delay over the command's length")
    for row in costs:
        common.print_row(*row)


if __name__ == "__main__":
    main()
