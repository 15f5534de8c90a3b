"""From a few recordings of each word to a model that knows them."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from asr.acoustic.model import Model
from asr.acoustic.phones import SILENCE
from asr.arrays import Array
from asr.corpora.utterance import Utterance
from asr.decoding.enrolled import take_of
from asr.decoding.speech import find_speech, speech_frames
from asr.engines.engine import Engine
from asr.engines.loading import default_engine_of
from asr.errors import ModelError, SaysoError
from asr.features.spectrum import FRAME_RATE
from asr.grammar.phrases import name_of
from asr.lexicon.dictionary import Dictionary
from asr.lexicon.spelling import JOINER
from asr.notices import notice
from asr.search.phone_loop import phone_segments
from asr.search.warping import match
from asr.training.enrolment.averaging import template_of
from confidence.evidence import PHONE
from confidence.uses import Use

_LONGEST_SECONDS = 5.0
_MOST_TAKES = 30  # of a word; more add nothing to their mean
_MOST_PRONUNCIATIONS = 6
_FEWEST_TO_VOTE = 3  # of two takes that differ, neither is known to be the wrong one
_STRAY_DISTANCE = 0.55
_ALIKE_DISTANCE = 0.27


class Take(NamedTuple):
    """One recording of a word: its embedding, and the phones that the loop hears in it."""

    name: str
    steps: Array
    phones: str


def enrol(model: Model, utterances: Sequence[Utterance]) -> tuple[Model, dict[str, int]]:
    """The model that knows the words, and the number of takes behind each. A word enrolled before is replaced."""
    engine = default_engine_of(model)
    if not engine.calibration.covers(Use.ENROLLED):
        raise ModelError(
            "this model cannot learn words from a few recordings: it is of format 1, has no network, or was trained "
            "on too few words; leave --model out to use the bundled one"
        )
    takes = {word: _agreeing(word, own) for word, own in _read_takes(engine, utterances).items()}
    if not takes:
        raise SaysoError("no usable recording with a transcript to enrol")
    templates = model.templates | {word: template_of([take.steps for take in own]) for word, own in takes.items()}
    for message in _alike(templates, set(takes)):
        notice(message)
    earlier = [(word, phones) for word, phones in model.dictionary or () if word not in takes]
    learnt = [(word, phones) for word, own in takes.items() for phones in _pronunciations(own, templates[word])]
    enrolled = replace(model, dictionary=Dictionary.of(earlier + learnt), templates=templates)
    return enrolled, {_shown(word): len(own) for word, own in takes.items()}


def _read_takes(engine: Engine, utterances: Sequence[Utterance]) -> dict[str, list[Take]]:
    takes: dict[str, list[Take]] = {}
    for utterance in (utterance for utterance in utterances if utterance.text != ""):
        word = JOINER.join(map(name_of, utterance.words))
        try:
            if len(takes.get(word, ())) >= _MOST_TAKES:
                raise SaysoError(f"{_MOST_TAKES} takes of a word are enough")
            take = _take(engine, utterance)
        except SaysoError as error:
            notice(f"skipped {utterance.problem(error)}")
        else:
            takes.setdefault(word, []).append(take)
    return takes


def _take(engine: Engine, utterance: Utterance) -> Take:
    if not utterance.words:
        raise SaysoError("no transcript")
    acoustics = engine.acoustics
    scores = find_speech(engine, utterance.samples(engine.sample_rate))
    if not scores:
        raise SaysoError("nobody speaks")
    frames = speech_frames(scores)
    if frames.stop - frames.start > _LONGEST_SECONDS * FRAME_RATE:
        raise SaysoError(f"more than {_LONGEST_SECONDS:g} s of speech; a recording must hold one take")
    heard = phone_segments(scores.loop.states[frames], acoustics.phones)[:, PHONE]
    phones = " ".join(acoustics.phones.names[phone] for phone in heard if phone != SILENCE)
    return Take(utterance.name, take_of(scores, frames), phones)


def _agreeing(word: str, takes: list[Take]) -> list[Take]:
    """The takes without those that are far from their fellows, as long as most are near."""
    if len(takes) == 1:
        notice(f"{_shown(word)!r} has one recording; three make it much surer")
        return takes
    nearest = [min(match(take.steps, other.steps).distance for other in takes if other is not take) for take in takes]
    strays = [take.name for take, distance in zip(takes, nearest, strict=True) if distance > _STRAY_DISTANCE]
    if len(takes) < _FEWEST_TO_VOTE or 2 * len(strays) >= len(takes):
        if strays:
            notice(f"the recordings of {_shown(word)!r} disagree with each other; listen to {', '.join(strays)}")
        return takes
    for name in strays:
        notice(f"left out {name}: it disagrees with the other recordings of {_shown(word)!r}")
    return [take for take in takes if take.name not in strays]


def _pronunciations(takes: list[Take], template: Array) -> list[str]:
    typical = sorted(takes, key=lambda take: match(take.steps, template).distance)
    return list(dict.fromkeys(take.phones for take in typical))[:_MOST_PRONUNCIATIONS]


def _alike(templates: Mapping[str, Array], new: set[str]) -> Iterator[str]:
    for first, second in itertools.combinations(templates, 2):
        if {first, second} & new and match(templates[first], templates[second]).distance < _ALIKE_DISTANCE:
            yield f"{_shown(first)!r} and {_shown(second)!r} sound too alike; expect them to be confused or rejected"


def _shown(word: str) -> str:
    return word.replace(JOINER, " ")
