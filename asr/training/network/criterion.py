"""The network's loss: cross entropy for each frame's senone and state, and lattice-free MMI."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from asr.arrays import Array, subtract_best
from asr.compiling import kernel
from asr.training.examples import Example, step_rows
from asr.training.sequence import SenoneBigram

STATE_WEIGHT = 0.7
_LEAST_LOGIT = np.float32(-30)  # below the best
_NO_TARGET = -1


@dataclass(frozen=True)
class Criterion:
    """A weighted sum of losses. Logits are (steps, outputs), with the examples' steps of `stride` frames end to end."""

    bigram: SenoneBigram
    log_priors: Array  # (senones,)
    sequence_weight: float = 0.0  # MMI's share of the senones' loss; cross entropy has the rest

    def senone_gradient(self, logits: Array, examples: Sequence[Example], stride: int) -> float:
        """Turn the logits into the loss's gradient, in place, and return the summed cross entropy."""
        acoustic_scale = 1 / stride  # so that a step's output counts once
        subtract_best(logits, _LEAST_LOGIT)
        emissions = np.exp(np.float32(acoustic_scale) * (logits - self.log_priors)) if self.sequence_weight else logits
        targets = _targets([example.senones for example in examples], stride)
        loss = _cross_entropy(np.exp(logits, out=logits), targets, np.float32(1 - self.sequence_weight))
        if weight := self.sequence_weight * acoustic_scale:
            for example, rows in zip(examples, step_rows(examples, stride), strict=True):
                self.bigram.add_denominator(emissions[rows], len(example.senones), stride, weight, logits[rows])
                self.bigram.add_numerator(emissions[rows], example.senones, stride, -weight, logits[rows])
        return loss

    def state_gradient(self, logits: Array, examples: Sequence[Example], stride: int) -> float:
        """The same for the context-independent states, which have cross entropy alone."""
        subtract_best(logits, _LEAST_LOGIT)
        targets = _targets([example.states for example in examples], stride)
        return _cross_entropy(np.exp(logits, out=logits), targets, np.float32(STATE_WEIGHT))


def _targets(labels: Sequence[Array], stride: int) -> Array:
    """(steps, stride): the label of each frame of a step. An example's last step may lack some frames."""
    filled = [part for own in labels for part in (own, np.full(-len(own) % stride, _NO_TARGET))]
    return np.concatenate(filled, dtype=np.int32).reshape(-1, stride)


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
            if target != _NO_TARGET:
                loss -= share * np.log(row[target] / total)
                counted += share
        scale = weight * counted / total
        for i in range(len(row)):
            row[i] *= scale
        for target in targets[step]:
            if target != _NO_TARGET:
                row[target] -= weight * share
    return loss
