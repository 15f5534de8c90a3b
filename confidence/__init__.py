"""Confidence measures, calibration and metrics for any recognizer's alignments."""

from confidence import features  # noqa: F401  (importing them registers them)
from confidence.calibration import Sigmoid
from confidence.ctc import from_ctc
from confidence.evidence import Evidence, EvidenceError
from confidence.fusion import Fusion
from confidence.measures import MEASURES, measure, register
from confidence.metrics import (
    bootstrap_interval,
    calibration_error,
    det_points,
    equal_error_rate,
    error_against_rejection,
    error_rates,
    normalized_cross_entropy,
    roc_points,
)
from confidence.options import Options

__all__ = [
    "MEASURES",
    "Evidence",
    "EvidenceError",
    "Fusion",
    "Options",
    "Sigmoid",
    "bootstrap_interval",
    "calibration_error",
    "det_points",
    "equal_error_rate",
    "error_against_rejection",
    "error_rates",
    "from_ctc",
    "measure",
    "normalized_cross_entropy",
    "register",
    "roc_points",
]
