"""The network's loss: cross entropy for each frame's senone and state, and lattice-free MMI."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from asr.arrays import Array, subtract_best
from asr.compiling import kernel
from asr.training.examples import Example, SoftTargets, step_rows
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
    teacher_share: float = 0.0  # of every target; the alignment has the rest

    def senone_gradient(self, logits: Array, examples: Sequence[Example], stride: int) -> float:
        """Turn the logits into the loss's gradient, in place, and return the summed cross entropy."""
        acoustic_scale = 1 / stride  # so that a step's output counts once
        subtract_best(logits, _LEAST_LOGIT)
        emissions = np.exp(np.float32(acoustic_scale) * (logits - self.log_priors)) if self.sequence_weight else logits
        targets = _targets([example.senones for example in examples], stride)
        aligned_share = np.float32(1 - self.teacher_share)
        loss = _cross_entropy(np.exp(logits, out=logits), targets, np.float32(1 - self.sequence_weight), aligned_share)
        if weight := self.sequence_weight * acoustic_scale:
            for example, rows in zip(examples, step_rows(examples, stride), strict=True):
                own, senones = emissions[rows], example.senones
                self.bigram.add_denominator(own, len(senones), stride, weight, logits[rows])
                self.bigram.add_numerator(own, senones, stride, -weight * (1 - self.teacher_share), logits[rows])
        self._subtract_taught(logits, [example.taught_senones for example in examples], targets, 1.0)
        return loss

    def state_gradient(self, logits: Array, examples: Sequence[Example], stride: int) -> float:
        """The same for the context-independent states, which have cross entropy alone."""
        subtract_best(logits, _LEAST_LOGIT)
        targets = _targets([example.states for example in examples], stride)
        aligned_share = np.float32(1 - self.teacher_share)
        loss = _cross_entropy(np.exp(logits, out=logits), targets, np.float32(STATE_WEIGHT), aligned_share)
        self._subtract_taught(logits, [example.taught_states for example in examples], targets, STATE_WEIGHT)
        return loss

    def _subtract_taught(
        self, gradient: Array, taught: list[SoftTargets | None], targets: Array, weight: float
    ) -> None:
        """The teacher's posteriors stand in for the labels in cross entropy, and for the numerator in MMI."""
        if self.teacher_share:
            outputs, shares = map(np.concatenate, zip(*filter(None, taught), strict=True))
            weights = weight * self.teacher_share * (targets != _NO_TARGET).mean(axis=1, keepdims=True)
            np.subtract.at(
                gradient, (np.arange(len(gradient))[:, None], outputs), (weights * shares).astype(np.float32)
            )


def _targets(labels: Sequence[Array], stride: int) -> Array:
    """(steps, stride): the label of each frame of a step. An example's last step may lack some frames."""
    filled = [part for own in labels for part in (own, np.full(-len(own) % stride, _NO_TARGET))]
    return np.concatenate(filled, dtype=np.int32).reshape(-1, stride)


@kernel
def _cross_entropy(exponentials: Array, targets: Array, weight: np.float32, target_share: np.float32) -> float:
    """Turn (steps, outputs) exponentiated logits into the weighted gradient in place, and return the summed loss.

    If `target_share` is less than 1, the rest of the targets is still to be taken off the gradient.
    """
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
                row[target] -= weight * share * target_share
    return loss
