"""Simulated enrolment: words of held-out speakers are enrolled from a few takes, and other takes tried on them."""

from collections.abc import Sequence

from asr.arrays import Array
from asr.decoding.enrolled import Likeness, likenesses, take_of
from asr.decoding.speech import score_frames, speech_frames
from asr.jobs.workspace import Workspace
from asr.search.alignment import word_spans
from asr.training.augmentation.augmenter import Augmenter
from asr.training.augmentation.chance import Random, happens
from asr.training.calibration.simulator import Simulator
from asr.training.data.shards import Clip, Shard
from asr.training.enrolment.averaging import template_of
from confidence.evidence import LIKENESS
from confidence.extraction import Features
from confidence.trials import Outcome, Trial
from confidence.uses import Use

_MOST_SHARDS = 8
_FEWEST_FRAMES = 35  # a shorter word in a sentence was never meant to stand alone
_MOST_TAKES = 16  # of a word
_FEWEST_TAKES = 4
_FEWEST_WORDS = 8
_ENROLLED_TAKES = (1, 2, 3, 3, 3, 5, 8)
_LIST_SIZES = (1, 3, 10, 20, 20, 40)
_TRIALS_PER_LIST = 40
_OOV_DRAWS = (1, 8)  # the nearest of so many is tried: people's commands are more alike than random words
_TRIAL_SHARE = 0.2  # of the recipe's
_DISTORTED_SHARE = 0.2


class EnrolmentSimulator(Simulator):
    """The simulator of enrolled words."""

    def trials(self, work: Workspace, shards: Sequence[Shard]) -> list[Trial]:
        """The trials of enrolled words. There are none if too few words are said several times."""
        return work.stage(f"{self.engine.name} enrolments", lambda: self(shards[:_MOST_SHARDS]))

    def __call__(self, shards: Sequence[Shard]) -> list[Trial]:
        clips, augmenter = self.load(shards, (self.recipe.seed,))
        takes = self._takes(clips, augmenter)
        if len(takes) < _FEWEST_WORDS:
            return []
        lists = round(_TRIAL_SHARE * self.recipe.calibration.trials / _TRIALS_PER_LIST)
        return [trial for _ in range(lists) for trial in _one_list(takes, augmenter.rng)]

    def _takes(self, clips: Sequence[Clip], augmenter: Augmenter) -> dict[str, list[Array]]:
        places: dict[str, list[tuple[Clip, int]]] = {}
        for clip in clips:
            assert clip.labels is not None
            for place, (start, end) in enumerate(zip(*word_spans(clip.labels), strict=True)):
                if end - start >= _FEWEST_FRAMES:
                    places.setdefault(clip.words[place].lower(), []).append((clip, place))
        takes: dict[str, list[Array]] = {}
        for word, found in places.items():
            for clip, place in found[:_MOST_TAKES] if len(found) >= _FEWEST_TAKES else ():
                piece = augmenter.cutter(clip).cut(augmenter.rng, place, place + 1)
                piece = augmenter.distort(piece) if happens(augmenter.rng, _DISTORTED_SHARE) else piece
                if scores := score_frames(self.engine, piece.raw):
                    takes.setdefault(word, []).append(take_of(scores, speech_frames(scores)))
        return {word: own for word, own in takes.items() if len(own) >= _FEWEST_TAKES}


def _one_list(takes: dict[str, list[Array]], rng: Random) -> list[Trial]:
    """The trials of one list, half of them of enrolled words."""
    words = [str(word) for word in rng.permutation(list(takes))]
    size, most = min(rng.choice(_LIST_SIZES), len(words) // 2), rng.choice(_ENROLLED_TAKES)
    templates, left = {}, dict(takes)
    for word in words[:size]:
        shuffled = [takes[word][index] for index in rng.permutation(len(takes[word]))]
        used = min(most, len(shuffled) - 1)
        templates[word], left[word] = template_of(shuffled[:used]), shuffled[used:]

    def tried(among: list[str]) -> tuple[Likeness, bool]:
        """The likeness of a take to the nearest template, and whether that is its own word's."""
        word = str(rng.choice(among))
        found = likenesses(left[word][rng.integers(len(left[word]))], templates)
        nearest = min(found, key=lambda name: found[name].distance)
        return found[nearest], nearest == word

    trials = []
    for _ in range(_TRIALS_PER_LIST // 2):
        oov = [tried(words[size:]) for _ in range(rng.choice(_OOV_DRAWS))]
        enrolled, is_correct = tried(words[:size])
        trials.append(_trial(enrolled, Outcome.CORRECT if is_correct else Outcome.MISRECOGNIZED))
        trials.append(_trial(min(likeness for likeness, _ in oov), Outcome.OOV))
    return trials


def _trial(likeness: Likeness, outcome: Outcome) -> Trial:
    return Trial(outcome, Use.ENROLLED, Features(dict(zip(LIKENESS, likeness, strict=True))))
