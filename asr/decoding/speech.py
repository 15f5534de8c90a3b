"""Speech detection in one utterance: loudness is a cheap first gate, and then the phone loop decides."""

import numpy as np

from asr.acoustic.phones import SILENCE
from asr.arrays import Array
from asr.engines.engine import Engine, Scores
from asr.features.frames import Frames, RawFrames
from asr.features.loudness import sounding_span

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
    config = engine.front_end.config
    span = sounding_span(config.voice_energy(raw.mel))
    if not span:
        return None
    return engine.score(Frames.of(engine.front_end, raw.padded(span, config), span.start))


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


def _is_speech(scores: Scores) -> Array:
    """Whether the phone loop hears speech in each frame. The states of silence come first."""
    return np.asarray(scores.loop.states >= scores.engine.acoustics.phones.states[SILENCE])
