"""Turns a covariance matrix and a mean, however they are given, into the core's state."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .. import _core
from .._runtime import (
    dense_work,
    entry_rounding,
    float_matrix,
    in_floats,
    number_array,
    positive_number,
    real_number,
)

if TYPE_CHECKING:
    from numpy.typing import NDArray

# A computed covariance matrix may be off by this share of its largest entry.
_USUAL_SLACK = 1e-7


class Given(NamedTuple):
    covariance: NDArray[np.float64]
    mean: NDArray[np.float64] | None
    hbar: float
    tolerance: float | None
    """None stands for the usual share."""
    rounding: float
    """How far each entry may be from what was meant, beyond the precision of doubles."""

    def prepared(self) -> _core.State:
        mean = None if self.mean is None else self.mean.tolist()
        arguments = (self.covariance, mean, self.hbar, self.tolerance)
        return dense_work(len(self.covariance), 10, _core.State, *arguments)


def converted(cov: Any, mean: Any, hbar: Any, tolerance: float | None) -> Given:
    hbar = positive_number(
        "hbar", hbar.item() if isinstance(hbar, np.ndarray) and hbar.size == 1 else hbar
    )
    matrix = float_matrix(cov, "Covariance matrix must be square")
    if tolerance is not None:
        rounding = tolerance = real_number("tolerance", tolerance)
    elif rounding := entry_rounding(
        cov if isinstance(cov, np.ndarray) and cov.dtype.kind in "fc" else matrix
    ):
        # The errors of a row add up in an eigenvalue, and a computed entry has several.
        usual = _USUAL_SLACK * np.abs(matrix).max()
        tolerance = max(usual, (4 + 2 * math.sqrt(len(matrix))) * rounding)
    matrix = _real(matrix, "Covariance matrix", tolerance)
    if mean is None or (np.ndim(mean) == 0 and mean == 0):
        return Given(matrix, None, hbar, tolerance, rounding)
    vector = in_floats(number_array(np.asarray(mean).reshape(1) if np.isscalar(mean) else mean))
    if vector.shape != (len(matrix),):
        raise ValueError(f"The mean must have the shape ({len(matrix)},), not {np.shape(mean)}.")
    return Given(matrix, _real(vector, "The mean", tolerance), hbar, tolerance, rounding)


def _real(array: NDArray[Any], name: str, tolerance: float | None) -> NDArray[np.float64]:
    if array.dtype.kind != "c":
        return array
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must not contain NaNs or infinities.")
    slack = max(_USUAL_SLACK * np.abs(array).max(initial=0), tolerance or 0)
    if (miss := np.abs(array.imag).max(initial=0)) > slack:
        raise ValueError(f"{name} must be real, but it has an imaginary part of {miss:.1e}.")
    return np.ascontiguousarray(array.real)
