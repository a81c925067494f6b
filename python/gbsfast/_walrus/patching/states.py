"""The adapters of the functions of a Gaussian state, and of the decompositions."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np

from ... import _gaussian
from .helpers import is_symmetric
from .scalars import typed


def threshold_detection_prob(
    mu: Any, cov: Any, det_pattern: Any, hbar: Any, atol: Any, rtol: Any
) -> Any:
    chance = _gaussian.click_probability(cov, det_pattern, mean=mu, hbar=hbar)
    is_displaced = mu is not None and np.count_nonzero(np.abs(mu) > atol)
    return chance if is_displaced else typed(chance, np.complex128)


def of_state(function: Callable[..., Any]) -> Callable[..., Any]:
    """For a Fock tensor of `mu` and `cov`, or one of its entries."""
    is_vector = function.__name__ == "state_vector"

    @wraps(function)
    def adapter(mu: Any, cov: Any, *others: Any, **options: Any) -> Any:
        # With a `numpy.matrix`, the original's result is one too.
        if isinstance(cov, np.matrix):
            return NotImplemented
        result = function(mu, cov, *others, **options)
        return result[()] if is_vector and not result.ndim else result

    return adapter


def noise(function: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def adapter(probs_noise: Any, probs: Any) -> Any:
        arrays = (probs, *probs_noise)
        is_plain = all(type(each) is np.ndarray and each.dtype.char == "d" for each in arrays)
        return function(probs_noise, probs) if is_plain else NotImplemented

    return adapter


def takagi(A: Any, svd_order: Any, rtol: Any = None) -> Any:
    matrix = np.asarray(A)
    if type(svd_order) is not bool or matrix.dtype.char in "efF":
        return NotImplemented
    # The original gives a real factor for 0, and reads another triangle than we do.
    if not np.count_nonzero(matrix) or not is_symmetric(matrix):
        return NotImplemented
    return _gaussian.takagi(matrix, svd_order)


def blochmessiah(S: Any) -> Any:
    if isinstance(S, np.matrix) or np.asarray(S).dtype.char in "efFDG":
        return NotImplemented
    # Without a tolerance for rounding, which the original does not have.
    return _gaussian.blochmessiah(S, tolerance=1e-300)
