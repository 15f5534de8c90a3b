"""What the network is asked to do: name each frame's senone and state, and prefer the transcript to its rivals."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from asr.acoustic.network import STRIDE
from asr.arrays import Array
from asr.compiling import kernel
from asr.training.examples import Example
from asr.training.sequence import SenoneBigram

STATE_WEIGHT = 0.7
ACOUSTIC_SCALE = 1 / STRIDE  # so that a step's output counts once
_LEAST_LOGIT = np.float32(-30)  # below the best


@dataclass(frozen=True)
class Criterion:
    """The loss is a weighted sum. Logits are (steps, outputs), and example `i` has the rows from `starts[i]`."""

    bigram: SenoneBigram
    log_priors: Array  # (senones,)
    sequence_weight: float = 0.0  # MMI's share of the senones' loss; cross entropy has the rest

    def senone_errors(self, logits: Array, examples: Sequence[Example], starts: Array) -> float:
        """Turn the logits into the loss's gradient, in place, and return the summed cross entropy."""
        _subtract_best(logits)
        emissions = np.exp(np.float32(ACOUSTIC_SCALE) * (logits - self.log_priors)) if self.sequence_weight else logits
        targets = _targets([example.senones for example in examples], starts, len(logits))
        loss = _cross_entropy(np.exp(logits, out=logits), targets, np.float32(1 - self.sequence_weight))
        weight = self.sequence_weight * ACOUSTIC_SCALE
        for example, start in zip(examples, starts, strict=True) if weight else ():
            rows = slice(start, start + example.steps)
            self.bigram.add_rivals(emissions[rows], len(example.senones), STRIDE, weight, logits[rows])
            self.bigram.add_transcript(emissions[rows], example.senones, STRIDE, -weight, logits[rows])
        return loss

    def state_errors(self, logits: Array, examples: Sequence[Example], starts: Array) -> float:
        _subtract_best(logits)
        targets = _targets([example.states for example in examples], starts, len(logits))
        return _cross_entropy(np.exp(logits, out=logits), targets, np.float32(STATE_WEIGHT))


def _subtract_best(logits: Array) -> None:
    logits -= logits.max(axis=1, keepdims=True)
    np.maximum(logits, _LEAST_LOGIT, out=logits)


def _targets(labels: Sequence[Array], starts: Array, steps: int) -> Array:
    """(steps, STRIDE): the label of each frame of a step, or -1 where there is no frame."""
    targets = np.full(steps * STRIDE, -1, np.int32)
    for own, start in zip(labels, STRIDE * starts, strict=True):
        targets[start : start + len(own)] = own
    return targets.reshape(steps, STRIDE)


@kernel
def _cross_entropy(exponentials: Array, targets: Array, weight: np.float32) -> float:
    """Turn (steps, outputs) exponentiated logits into the weighted gradient in place, and return the summed loss."""
    loss, share = 0.0, np.float32(1 / targets.shape[1])
    for step in range(len(exponentials)):
        row = exponentials[step]
        total, counted = np.float32(0), np.float32(0)
        for i in range(len(row)):
            total += row[i]
        for target in targets[step]:
            if target >= 0:
                loss -= share * np.log(row[target] / total)
                counted += share
        scale = weight * counted / total
        for i in range(len(row)):
            row[i] *= scale
        for target in targets[step]:
            if target >= 0:
                row[target] -= weight * share
    return loss
