"""How often speech that is one word off a list or grammar is accepted, at the default threshold.

Each trial has a control: the same speech, or the same grammar, where the two agree. That shows what caution costs.
"""

import string
from typing import NamedTuple

import common

# isort: split
import numpy as np
import scenes
from scenes import RATE, as_file, as_stream, percent, spotted
from synthetic import VOICES, speak

from asr import Recognizer
from asr.jobs.executors import map_shared

NAMES = ("lamp", "fan", "heater", "ceiling light", "radio", "coffee maker")
AREAS = ("study", "kitchen", "garage", "hall", "bedroom", "office")
DOORS = ("front door", "back door", "gate", "shed", "garage door", "safe")
COUNTS = ("two", "five", "ten", "twelve", "twenty", "forty five")
# A sentence with a place for either of two opposites, and the values of its slots.
OPPOSITES = (
    ("turn * the {} in the {}", ("on", "off"), (NAMES, AREAS)),
    ("switch the {} *", ("on", "off"), (NAMES,)),
    ("* the {}", ("lock", "unlock"), (DOORS,)),
    ("set a timer for {} *", ("minutes", "seconds"), (COUNTS,)),
)
TEENS = ("thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen")
TENS = ("thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety")
SHORT_WORDS = ("on", "off", "up")
QUIETER = 10 ** (-10 / 20)
TIMERS = """
language: en
skip_words: [please, can you, i want, for me, thanks]
lists:
  hours: {range: {from: 1, to: 9}}
intents:
  Start: {data: [{sentences: ["set a timer for {hours} (hour | hours)"]}]}
  Cancel: {data: [{sentences: ["cancel [the] timer"]}]}
"""
BEYOND_THE_TIMERS = (
    ("cancel all timers", "cancel timer"),
    ("cancel all the timers", "cancel the timer"),
    ("set a timer for one hour and one minute", "set a timer for one hour"),
    ("set a timer for two hours and a half", "set a timer for two hours"),
    ("set a timer for three hours and ten minutes", "set a timer for three hours please"),
    ("set a timer for five hours twenty", "set a timer for five hours"),
)


class Trial(NamedTuple):
    recognizer: Recognizer
    samples: np.ndarray


def sentence_rule(sentence, word, slots):
    """Only the slots have tags."""
    choices = ("(" + " | ".join(f"{value} {{{value}}}" for value in values) + ")" for values in slots)
    return sentence.replace("*", word).format(*choices)


def opposites(scene, judge):
    for sentence, pair, slots in OPPOSITES:
        for values in scene.own_half(list(zip(*slots, strict=True))):
            for said, other in (pair, pair[::-1]):
                wrong, right = (scene.rule(sentence_rule(sentence, word, slots), judge) for word in (other, said))
                for voice in VOICES:
                    samples = speak(sentence.replace("*", said).format(*values), voice)
                    yield Trial(wrong, samples), Trial(right, samples)


def opposites_alone(scene):
    entries, pair = common.entries(scene.speech, "commands"), ("on", "off")
    without = {word: scene.listing([entry for entry in entries if entry != word]) for word in pair}
    for said, samples in scene.recordings("commands"):
        if said in pair:
            yield Trial(without[said], samples), Trial(without[pair[said == "on"]], samples)


def one_digit_short(scene):
    for text, samples in scene.numbers(*range(3, 11)):
        count = len(text.split())
        yield Trial(scene.digits(count + 1), samples), Trial(scene.digits(count), samples)


def one_digit_more(scene):
    for text, samples in scene.numbers(*range(4, 11)):
        count = len(text.split())
        yield Trial(scene.digits(count - 1), samples), Trial(scene.digits(count), samples)


def ten_digits_for_seven(scene):
    for _, samples in scene.numbers(10):
        yield Trial(scene.digits(7), samples), Trial(scene.digits(10), samples)


def teens_and_tens(scene):
    """The grammar is the sentence itself, with the other kind of number in place of the first that it has."""
    for text, samples in scene.an4(lambda words: set(words) & {*TEENS, *TENS} and min(map(len, words)) > 1):
        words = text.split()
        at = next(at for at, word in enumerate(words) if word in TEENS + TENS)
        kinds = (TENS, TEENS) if words[at] in TEENS else (TEENS, TENS)
        rules = (" ".join([*words[:at], f"({' | '.join(kind)})", *words[at + 1 :]]) for kind in kinds)
        yield tuple(Trial(scene.rule(rule), samples) for rule in rules)


def synthetic_teens_and_tens(scene):
    sentence = scene.own_half(["set a timer for {} minutes", "set the volume to {}"])[0]
    teens, tens = (scene.rule(sentence.format(f"({' | '.join(kind)})")) for kind in (TEENS, TENS))
    for number in TEENS + TENS:
        wrong, right = (tens, teens) if number in TEENS else (teens, tens)
        for voice in VOICES:
            samples = speak(sentence.format(number), voice)
            yield Trial(wrong, samples), Trial(right, samples)


def unsaid_short_word(scene):
    for phrase, samples in scene.recordings("names"):
        longer = [f"{phrase} {word}" for word in SHORT_WORDS]
        yield Trial(scene.listing(longer), samples), Trial(scene.listing([phrase, *longer]), samples)


def unsaid_first_word(scene):
    for phrase, samples in scene.recordings("names"):
        yield Trial(scene.listing([f"hey {phrase}"]), samples), Trial(scene.listing([phrase]), samples)


def synthetic_first_word(scene):
    for name in scene.own_half(["alexa", "jarvis", "computer", "mycroft", "rhasspy", "marvin"]):
        for first in ("hey", "okay"):
            recognizer = scene.listing([f"{first} {name}"])
            for voice in VOICES:
                yield Trial(recognizer, speak(name, voice)), Trial(recognizer, speak(f"{first} {name}", voice))


def two_words(scene, only_clear=False):
    """Two recordings are joined. Every other time, the second is 10 dB quieter."""
    entries, recorded = scene.commands()
    recognizer = scene.listing(entries)
    if only_clear:
        recorded = [(text, samples) for text, samples in recorded if as_file(recognizer, samples) == [text]]
    others = np.random.default_rng(0).permutation(len(recorded))
    for index, ((text, samples), other) in enumerate(zip(recorded, others, strict=True)):
        second_text, second = recorded[other]
        gain = np.abs(samples).max() / np.abs(second).max() * QUIETER ** (index % 2)
        if second_text != text:
            yield Trial(recognizer, np.append(samples, gain * second)), Trial(recognizer, samples)


def two_clear_words(scene):
    """Some recordings are empty or garbled. Here each of the two is accepted when it is alone."""
    return two_words(scene, only_clear=True)


def neither_yes_nor_no(scene):
    recognizer, answers = scene.rule("[<GARBAGE>] (yes | no) [<GARBAGE>]"), {"yes", "no", "know"}
    sentences = scene.an4(lambda words: len(words) > 2)[::4] + scene.recordings("learners")[::2]
    others = [samples for text, samples in sentences if not answers & set(text.split())]
    said = [samples for text, samples in scene.recordings("commands") if text in answers]
    for without, with_answer in zip(others, said, strict=False):
        yield Trial(recognizer, without), Trial(recognizer, with_answer)


def beyond_the_timers(scene):
    recognizer = scene.from_file(TIMERS, ".yaml", "tags")
    for beyond, within in BEYOND_THE_TIMERS:
        for voice in VOICES:
            yield Trial(recognizer, speak(beyond, voice)), Trial(recognizer, speak(within, voice))


ROWS = (
    ("the opposite, judged by words", "synthetic", as_file, lambda scene: opposites(scene, "words")),
    ("the opposite, judged by tags", "synthetic", as_file, lambda scene: opposites(scene, "tags")),
    ('"on" and "off" alone, for any entry', "real", as_file, opposites_alone),
    ("one digit fewer than the grammar asks for", "real", as_file, one_digit_short),
    ("one digit more", "real", as_file, one_digit_more),
    ("in a stream, any seven digits of ten", "real", as_stream, ten_digits_for_seven),
    ("a -teen for a -ty, or the other way round", "real", as_file, teens_and_tens),
    ("the same", "synthetic", as_file, synthetic_teens_and_tens),
    ("an entry with a short word that nobody said", "real", as_file, unsaid_short_word),
    ("a wake phrase without its first word", "real", spotted, unsaid_first_word),
    ("the same", "synthetic", spotted, synthetic_first_word),
    ("two listed words as one", "real, joined", as_file, two_words),
    ("the same, if each is accepted alone", "real, joined", as_file, two_clear_words),
    ("yes or no amid `GARBAGE`, in sentences with neither", "real", as_file, neither_yes_nor_no),
    ("more than a timer's sentence, with skip words, by tags", "synthetic", as_file, beyond_the_timers),
)


def print_letters(scene):
    """Nothing is outside a loop of letters, so what counts is that its confidence is true."""
    recognizer = scene.rule(f"({' | '.join(f'{letter}.' for letter in string.ascii_lowercase)})+")
    recorded = scene.an4(lambda words: len(words) > 2 and max(map(len, words)) == 1)
    results = list(map_shared(lambda pair: recognizer.recognize(pair[1], RATE), recorded, scene.jobs))
    heard = [(result.hypothesis or "").replace(".", "") for result in results]
    right = np.array(heard) == [text for text, _ in recorded]
    accepted, confidences = np.array([one.accepted for one in results]), [one.confidence for one in results]
    common.print_header("spelled names", "right", "mean confidence", "accepted and right", "accepted and wrong")
    common.print_row(len(right), *map(percent, (right, confidences, right & accepted, ~right & accepted)))


def print_nested_phrases(scene):
    recorded = [(text, samples) for text, samples in scene.recordings("names") if " " in text]

    def found(pair):
        phrase, samples = pair
        lists = [phrase], [phrase.split()[0], phrase]
        return [spotted(scene.listing(entries), samples) == [phrase] for entries in lists]

    common.print_header("phrases of two words", "spotted", "with their first word listed too")
    common.print_row(len(recorded), *map(percent, zip(*map_shared(found, recorded, scene.jobs), strict=True)))


def print_row(scene, name, speech, hear, make_trials):
    pairs = list(make_trials(scene))
    heard = map_shared(lambda pair: [bool(hear(*trial)) for trial in pair], pairs, scene.jobs)
    common.print_row(name, speech, len(pairs), *map(percent, zip(*heard, strict=True)))


def main():
    scene = scenes.Scenes(scenes.parser(__doc__).parse_args())
    common.print_header("near miss", "speech", "trials", "accepted", "controls accepted")
    for row in ROWS:
        print_row(scene, *row)
    print_letters(scene)
    print_nested_phrases(scene)


if __name__ == "__main__":
    main()
