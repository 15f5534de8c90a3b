"""Speech detection in one utterance: loudness is a cheap first gate, and then the phone loop decides."""

from itertools import groupby

import numpy as np

from asr.acoustic.phones import SILENCE
from asr.arrays import Array
from asr.engines.engine import Engine, Scores
from asr.features.frames import Frames, RawFrames
from asr.features.loudness import loudest_sound
from asr.search.phone_loop import phone_segments
from confidence.evidence import END, PHONE, START

MOST_MUTED_SOUNDS = 2
_SPOKEN_SHARE = 0.3  # of the frames near a sound's peak
_SURE_SPEECH = 0.9  # a model may take a chime for a vowel, but it is less sure than this
_SURE_SHARE = 0.5
_TONE_DB = 26.0  # the spectral peak of a chime or a beep; that of a vowel is seldom above 20
_FEWEST_SPEECH_FRAMES = 8
_SHORTEST_SOUND_FRAMES = 10  # anything shorter that stands apart from the word is a click or a breath
_LONGEST_CLOSURE_FRAMES = 15  # silence within a word


def find_speech(engine: Engine, samples: Array) -> Scores | None:
    """The scores of a clip, or None if nobody speaks."""
    scores = score_clip(engine, samples)
    return scores if scores and has_speech(scores) else None


def score_clip(engine: Engine, samples: Array) -> Scores | None:
    """The scores of a clip's sounding part, speech or not. None if loudness alone shows that nobody speaks."""
    return score_frames(engine, engine.raw_frames(samples))


def score_frames(engine: Engine, raw: RawFrames) -> Scores | None:
    """The same for a clip that is in frames already."""
    raw = raw.declicked(engine.front_end.config)
    scores = score_sounding(engine, raw)
    for _ in range(MOST_MUTED_SOUNDS):
        if not scores or not (noise := loud_noise(scores)):
            break
        raw = raw.muted(noise, engine.front_end.config)
        quieter = score_sounding(engine, raw)
        if not quieter or (has_speech(scores) and not has_speech(quieter)):
            break
        scores = quieter
    return scores


def loud_noise(scores: Scores) -> slice | None:
    """The loudest sound, in the frames of the clip or stream, if the model hears no speech in it.

    The front end has taken its level for that of the speech, so a quieter word can be heard only once it is muted.
    """
    sound, first = loudest_sound(scores.frames.energy), scores.frames.first
    if _is_spoken(scores, sound.core):
        return None
    return slice(max(first + sound.whole.start, 0), max(first + sound.whole.stop, 0))


def _is_spoken(scores: Scores, frames: slice) -> bool:
    is_sure = _share(scores.speech_posteriors[frames] >= _SURE_SPEECH) >= _SURE_SHARE
    if not is_sure and scores.frames.spectral_peak(frames) > _TONE_DB:
        return False
    return _share(_is_speech(scores)[frames]) >= _SPOKEN_SHARE


def _share(flags: Array) -> float:
    return int(np.count_nonzero(flags)) / len(flags)


def score_sounding(engine: Engine, raw: RawFrames) -> Scores | None:
    """The scores of the sounding part as it is, of which nothing is computed yet."""
    config = engine.front_end.config
    span = raw.sounding_span(config)
    return engine.score(Frames.of(engine.front_end, raw.padded(span, config), span.start)) if span else None


def has_speech(scores: Scores) -> bool:
    return bool(np.count_nonzero(_is_speech(scores)) >= _FEWEST_SPEECH_FRAMES)


def speech_frames(scores: Scores, start: int = 0, end: int | None = None) -> slice:
    """The frames from the first to the last speech that the phone loop hears in that range; all, if it hears none."""
    speech = start + np.flatnonzero(_is_speech(scores)[start:end])
    if not len(speech):
        return slice(start, len(scores.frames) if end is None else end)
    runs = np.split(speech, np.flatnonzero(np.diff(speech) > _LONGEST_CLOSURE_FRAMES) + 1)
    kept = [run for run in runs if len(run) >= _SHORTEST_SOUND_FRAMES] or runs
    return slice(int(kept[0][0]), int(kept[-1][-1]) + 1)


def loop_sound(scores: Scores, frames: slice = slice(None)) -> str:
    """The phones that the loop hears with their middle in those frames, as a pronunciation."""
    phones, inside = scores.engine.acoustics.phones, range(len(scores.frames))[frames]
    segments = phone_segments(scores.loop.states, phones)[:, [PHONE, START, END]].tolist()
    heard = (phone for phone, start, end in segments if (start + end) // 2 in inside)
    return " ".join(phones.names[phone] for phone, _ in groupby(heard) if phone != SILENCE)


def _is_speech(scores: Scores) -> Array:
    """Whether the phone loop hears speech in each frame. The states of silence come first."""
    return np.asarray(scores.loop.states >= scores.engine.acoustics.phones.states[SILENCE])
