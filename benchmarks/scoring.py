"""The figures of docs/accuracy.md, in percent."""

import numpy as np

from confidence import calibration_error, equal_error_rate
from confidence.task_metrics import metric_value
from confidence.trials import Outcomes


def figures(entries, rows, answers):
    """`answers` has a (hypothesis, confidence, accepted) for each row."""
    entries, (hypotheses, confidences, accepted) = set(entries), zip(*answers, strict=True)
    listed, noise = np.array([row["text"] in entries for row in rows]), np.array([not row["text"] for row in rows])
    right = np.array([row["text"] == heard for row, heard in zip(rows, hypotheses, strict=True)])
    scores, accepted = np.where([bool(heard) for heard in hypotheses], confidences, -np.inf), np.array(accepted)
    oov, found = ~listed & ~noise, {}
    outcomes = Outcomes(right, listed, oov)
    if noise.any():
        found["noise in"] = accepted[noise].mean()
    if listed.any():
        found |= {"accuracy": right.sum() / listed.sum(), "right": (right & accepted).sum() / listed.sum()}
    if listed.any() and oov.any():
        found |= {
            "right@5": metric_value("right_at_5", outcomes, scores) / 100,
            "EER": equal_error_rate(right, scores),
            "false accepts": accepted[oov].mean(),
            "ECE": calibration_error(right, scores.clip(0, 1), outcomes.balanced_weights() * ~noise),
        }
    return {name: 100 * float(value) for name, value in found.items()}
