"""Built-in grammars on real recordings, and dialogues of a wake phrase, an order and an answer."""

import common

# isort: split
import numpy as np
import orders
import scenes
import synthetic
from scenes import DIGITS, RATE, percent

from asr import Recognizer
from asr.grammar.kinds import grammar_graph
from asr.grammar.sentences import match

ANSWERS = {"yes": "true", "no": "false"}
NEITHER = ("I don't know", "I'm not sure", "maybe", "no idea", "hang on", "say that again", "not now", "nobody")
WAKE_PHRASES = ("alexa", "computer", "jarvis", "smart mirror", "snow boy", "view glass")
CHUNK = RATE // 10
SECONDS_TO_ANSWER = 1
EVERY = 3  # of the clips of `commands`


def print_values(name, recognizer, pairs):
    """`pairs` have the value that was said, or None, and the samples."""
    results = [recognizer.recognize(samples, RATE) for _, samples in pairs]
    is_right = np.array([result.tags == [value] for result, (value, _) in zip(results, pairs, strict=True)])
    is_accepted = np.array([result.accepted for result in results])
    right = percent(is_right & is_accepted) if pairs[0][0] else ""
    common.print_row(name, len(pairs), right, percent(is_accepted & ~is_right))


def as_digits(text):
    return "".join(str(max(DIGITS.index(word) - 1, 0)) for word in text.split())


def dates(source):
    """AN4's whole dates, with the month as a name or as a number."""
    graph = grammar_graph("builtin:date")

    def value(words):
        arcs = None if set(words) <= set(DIGITS) else match(graph, " ".join(words))
        return found if arcs and "?" not in (found := graph.tags(arcs)[0])[2:] else None

    return [(value(text.split()), samples) for text, samples in source.an4(value)]


def builtin_grammars(source, first):
    common.print_header("grammar and speech", "trials", "right value, %", "wrong value, %")
    numbers = [(as_digits(text), samples) for text, samples in source.numbers(7)]
    for kind in ("digits?length=7", "digits", "phone"):
        print_values(f"`{kind}`: AN4's seven digits", first.with_list(grammar=f"builtin:{kind}"), numbers)
    print_values("`date`: AN4's dates", first.with_list(grammar="builtin:date"), dates(source))
    words = [(ANSWERS.get(text), samples) for text, samples in source.recordings("commands")]
    an4 = [(ANSWERS[text], samples) for text, samples in source.an4(lambda words: " ".join(words) in ANSWERS)]
    neither = [(None, synthetic.speak(text, voice)) for text in source.own_half(NEITHER) for voice in synthetic.VOICES]
    print_values("`boolean`: yes and no of `commands`", first, [pair for pair in words if pair[0]])
    print_values("`boolean`: AN4's yes and no", first, an4)
    print_values("`boolean`: other words of `commands`", first, [pair for pair in words if not pair[0]][::EVERY])
    print_values('`boolean`: synthetic, like "I don\'t know"', first, neither)


def first_accepted(stream, *parts):
    """The tags of the first result that is accepted. The rest of the audio is not fed."""
    audio = np.concatenate([*parts, np.zeros(2 * RATE)])
    audio += np.random.default_rng(0).normal(0, scenes.ROOM_TONE, len(audio))
    results = (result for at in range(0, len(audio), CHUNK) for result in stream.feed(audio[at : at + CHUNK]))
    return next((result.tags for result in results if result.accepted), [])


def dialogue(menu, boolean, phrase, order, answer):
    """Whether it woke, and the tags of the order and of the answer."""
    events = []
    stream = menu.stream(wake=WAKE_PHRASES, on_event=events.append)
    ordered = first_accepted(stream, phrase, order)
    has_woken = any(event.kind == "wake" for event in events)
    stream.recognizer = boolean
    stream.wake_up()
    return has_woken, ordered, first_accepted(stream, np.zeros(SECONDS_TO_ANSWER * RATE), answer)


def dialogues(source, boolean):
    """Each part is a real recording, but by another person."""
    menu = boolean.with_list(grammar=orders.grammar(source.speech, "compact"), judge="tags")
    ordered = orders.recordings(source.speech, source.part)
    phrases = [samples for _, samples in source.recordings("names")]
    answers = [(ANSWERS[text], samples) for text, samples in source.recordings("commands") if text in ANSWERS]
    rng, outcomes = np.random.default_rng(0), []
    for slots, order in ordered:
        phrase, (value, answer) = phrases[rng.integers(len(phrases))], answers[rng.integers(len(answers))]
        has_woken, tags, answered = dialogue(menu, boolean, phrase, order, answer)
        is_ordered = orders.is_understood(slots, tags)
        outcomes.append((has_woken, is_ordered, is_ordered and answered == [value]))
    common.print_header("dialogues", "woken, %", "and the order is right, %", "and so is the answer, %")
    common.print_row(len(outcomes), *map(percent, zip(*outcomes, strict=True)))


def main():
    given = scenes.parser(__doc__).parse_args()
    source, boolean = (
        scenes.Scenes(given),
        Recognizer(grammar="builtin:boolean", model=given.model, engine=given.engine),
    )
    builtin_grammars(source, boolean)
    dialogues(source, boolean)


if __name__ == "__main__":
    main()
