"""The cues that the fusion weighs. Stored models name them, so a cue's definition must never change."""

import math
from collections.abc import Sequence

import numpy as np

from asr.acoustic.hmm import PHONE, STATE
from asr.acoustic.network import STRIDE
from asr.acoustic.phones import SILENCE
from asr.arrays import Array
from asr.compiling import kernel
from asr.decoding.decoder import Candidate, Decoding
from asr.errors import ModelError
from asr.features.loudness import decibels
from asr.files import PathLike
from confidence.fusion import Fusion

WIDEST_MARGIN = 30.0
_VOWEL_FRAMES = 6
_LOG_WORD_LENGTH = 1.5
_STRETCH_ALLOWANCE = 3.0  # a frame that fits better than this shortens the worst stretch
DESCRIPTIONS = {
    "fit": "how well the phones fit",
    "worst_fit": "how well the worst phone fits",
    "weakest_posterior": "posterior of the weakest phone",
    "loop_gap": "gap to free phones, for each phone",
    "senone_gap": "gap to free phones, in all",
    "worst_stretch": "how well the worst stretch fits",
    "left_over": "speech beside the entry",
    "presence": "how surely anyone speaks",
    "entropy": "how unsure the network is",
    "margin": "lead over the next entry",
    "length": "number of phones",
    "prior": "size of the list",
    "directory": "a long entry in a long list",
}
FUSED = tuple(DESCRIPTIONS)
# Better evidence must never lower the confidence. The cues that only set the scene may bend either way.
DIRECTIONS = dict.fromkeys(FUSED, 1) | {"left_over": -1, "entropy": 0, "length": 0, "prior": 0, "directory": 0}

# The columns of the table that has a row for each frame.
_FIT, _LOOP_GAP, _SENONE_GAP, _POSTERIOR, _SPEECH, _ENTROPY = range(6)


def check_fusion(fusion: Fusion, model: PathLike) -> None:
    if unknown := fusion.curves.keys() - DESCRIPTIONS.keys():
        raise ModelError(f"{model}: its fusion uses cues that this sayso lacks ({', '.join(sorted(unknown))})")


class Cues:
    """docs/accuracy.md gives each cue's formula."""

    def __init__(self, decoding: Decoding) -> None:
        scores, self._decoding = decoding.scores, decoding
        acoustics, alignment = scores.acoustics, decoding.alignment
        states = acoustics.phones.first_state[alignment.labels[:, PHONE]] + alignment.labels[:, STATE]
        self._sums = _running_sums(
            scores.senone_scores, scores.state_scores, scores.step_posteriors, scores.loop.scores,
            acoustics.monophones.transitions, alignment.senones, states, alignment.labels,
        )  # fmt: skip
        starts, ends = alignment.phones[:, 1], alignment.phones[:, 2]
        self.phone_posteriors: Array = (self._sums[ends, _POSTERIOR] - self._sums[starts, _POSTERIOR]) / (ends - starts)

    def of(self, words: Sequence[int]) -> dict[str, float]:
        """The cues of the words with those indexes, and of the silence beside them."""
        decoding, arcs = self._decoding, self._decoding.alignment.arcs
        chosen = np.zeros(len(arcs), bool)
        chosen[list(words)] = True
        acoustic = _summarize(self._sums, decoding.alignment.phones, chosen)
        graph, whole = decoding.words, len(words) == len(arcs)
        rival = next((rival for rival in decoding.rivals if whole or self._disputes(rival, words)), None)
        prior = graph.log_prior(arcs) if whole or graph.entries else float(sum(graph.weight[arcs[i]] for i in words))
        length = math.log(acoustic[-1])
        return dict(zip(FUSED, acoustic[:-1], strict=False)) | {
            "margin": min(decoding.best.score - rival.score, WIDEST_MARGIN) if rival else WIDEST_MARGIN,
            "length": length,
            "prior": prior,
            "directory": max(length - _LOG_WORD_LENGTH, 0) * -prior * bool(graph.entries),
        }

    def dynamic_range(self) -> float:
        """Decibels from the quietest tenth of the frames to the loudest frame."""
        scores = self._decoding.scores
        levels = np.sort(decibels(scores.acoustics.front_end.config.voice_energy(scores.analysis)))
        return float(levels[-1] - levels[len(levels) // 10])

    def _disputes(self, rival: Candidate, words: Sequence[int]) -> bool:
        """Whether the rival has another word in the middle of any of these."""
        best, segments = self._decoding.best, self._decoding.alignment.phones
        for word in words:
            own = segments[segments[:, 3] == word]
            if rival.word_at((own[0, 1] + own[-1, 2]) // 2) != best.word_at(own[0, 1]):
                return True
        return False


@kernel
def _running_sums(
    senone_scores: Array,
    state_scores: Array,
    posteriors: Array,
    loop_scores: Array,
    transitions: Array,
    senones: Array,
    states: Array,
    labels: Array,
) -> Array:
    """Row `t` holds each column's sum over the frames before `t`."""
    sums, best, entropy = np.zeros((len(states) + 1, 6)), 0.0, 0.0
    for frame in range(len(states)):
        step, row = frame // STRIDE, sums[frame + 1]
        if frame % STRIDE == 0:
            best, entropy = -np.inf, 0.0
            for score in senone_scores[step]:
                best = max(best, score)
            for posterior in posteriors[step]:
                entropy -= posterior * np.log(posterior) if posterior > 1e-5 else 0.0
        arrival = transitions[states[frame - 1], int(states[frame] != states[frame - 1])] if frame else 0.0
        row[_FIT] = senone_scores[step, senones[frame]] - best
        row[_LOOP_GAP] = state_scores[frame, states[frame]] + arrival - loop_scores[frame]
        row[_SENONE_GAP] = senone_scores[step, senones[frame]] + arrival - loop_scores[frame]
        row[_POSTERIOR], row[_SPEECH] = posteriors[step, labels[frame, PHONE]], 1 - posteriors[step, SILENCE]
        row[_ENTROPY] = entropy
        for column in range(6):
            row[column] += sums[frame, column]
    return sums


@kernel
def _summarize(sums: Array, segments: Array, chosen: Array) -> tuple[float, ...]:
    """The first nine cues in the order of `DESCRIPTIONS`, and the number of phones."""
    fit = worst_fit = loop_gap = senone_gap = left_over = presence = entropy = phones = frames = 0.0
    weakest, covered, stretch, worst_stretch = 1.0, 0, 0.0, 0.0
    for i in range(len(segments)):
        start, end = segments[i, 1], segments[i, 2]
        if not chosen[segments[i, 3]]:
            covered = end
            continue
        reach = segments[i + 1, 1] if i + 1 < len(segments) else len(sums) - 1
        own, with_silence = sums[end] - sums[start], sums[reach] - sums[covered]
        fit, worst_fit = fit + own[_FIT] / (end - start), min(worst_fit, own[_FIT] / (end - start))
        weakest, entropy = min(weakest, own[_POSTERIOR] / (end - start)), entropy + own[_ENTROPY]
        loop_gap, senone_gap = loop_gap + with_silence[_LOOP_GAP], senone_gap + with_silence[_SENONE_GAP]
        for frame in range(covered, reach):
            stretch = min(stretch + sums[frame + 1, _FIT] - sums[frame, _FIT] + _STRETCH_ALLOWANCE, 0.0)
            worst_stretch = min(worst_stretch, stretch)
        for frame in range(start, end):
            window = sums[min(frame + _VOWEL_FRAMES, len(sums) - 1), _SPEECH] - sums[frame, _SPEECH]
            presence = max(presence, -np.log(1.001 - window / _VOWEL_FRAMES))
        left_over += with_silence[_SPEECH] - own[_SPEECH]
        phones, frames, covered = phones + 1, frames + end - start, reach
    fit, loop_gap, entropy = fit / phones, loop_gap / phones, entropy / frames
    return (
        fit,
        worst_fit,
        np.log(weakest + 1e-4),
        loop_gap,
        senone_gap,
        worst_stretch,
        left_over,
        presence,
        entropy,
        phones,
    )
