"""Hands the core's values and error estimates to the caller, with a warning where it is due."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .._core import TARGET_ERROR, Outcome
from .errors import PrecisionWarning, warn_caller
from .options import Precision


def delivered(outcome: Outcome, precision: Precision = "auto", return_error: bool = False) -> Any:
    """A number, or an array of the outcome's shape."""
    values, errors, shape = outcome.values, outcome.errors, outcome.shape
    if not shape:
        warn_if_imprecise(values, errors, precision)
        return (values, errors) if return_error else values
    if isinstance(values, list):
        values = np.array(values, object)
    if imprecise := np.count_nonzero(errors > TARGET_ERROR):
        worst = errors.argmax()
        place = [int(index) for index in np.unravel_index(worst, shape)]
        subject = f"Of the results, {imprecise} are imprecise. The worst, at {place}, has"
        _warn(subject, values[worst], errors[worst], precision)
    values, errors = values.reshape(shape), errors.reshape(shape)
    return (values, errors) if return_error else values


def warn_if_imprecise(value: complex, error: float, precision: Precision = "auto") -> None:
    if error > TARGET_ERROR:
        _warn("The result has", value, error, precision)


def cause_of_loss(values: Any, precision: Precision, arithmetic: str) -> str:
    """The sentence of a warning that says why. `arithmetic` names the kind that would help."""
    if not np.isfinite(values).all():
        return "It overflows double precision: scale the input down."
    if np.abs(values).max(initial=0) < 1e-295:
        return "It cancels to nothing, or underflows double precision."
    if precision == "double":
        return 'Its terms cancel: precision="auto" would use wider arithmetic.'
    return f"Its terms cancel, and {arithmetic} arithmetic would take too long."


def _warn(subject: str, value: complex, error: float, precision: Precision) -> None:
    cause = cause_of_loss(complex(value), precision, "exact")
    digits = int(-math.log10(error)) if error < 1 else 0
    warn_caller(f"{subject} about {digits} correct digits. {cause}", PrecisionWarning)
