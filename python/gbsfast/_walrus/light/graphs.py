"""Scales a graph's matrix to the kernel of a state of a given brightness."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from .checks import is_symmetric
from .inputs import EPSILON, Array, Reals, blocks, scalar

if TYPE_CHECKING:
    from collections.abc import Callable

    from numpy.typing import ArrayLike

# From here on, the strongest squeezer's tanh r is 1 in double precision.
_SUREST_CLICK = 1 - 1e-8


def adj_scaling(A: ArrayLike, n_mean: float) -> float:
    """Return the `x` for which the pure state with the kernel `x A` has `n_mean` photons.

    >>> round(adj_scaling([[0, 1], [1, 0]], 2) ** 2, 14)
    0.5
    """
    values = np.linalg.svd(np.asarray(A), compute_uv=False)
    largest = _largest(values)
    return math.sqrt(_ratio_for((values / largest) ** 2, n_mean)) / largest


def adj_scaling_torontonian(A: ArrayLike, c_mean: float) -> np.float64:
    """Return the `x` for which the pure state with the kernel `x A` gives `c_mean` clicks."""
    matrix, wanted = np.asarray(A), scalar("c_mean", c_mean)
    if not 0 <= wanted <= len(matrix):
        raise ValueError(
            "The mean number of clicks should be smaller than the number of modes, and at least 0, "
            f"but it is {c_mean}."
        )
    left, values, right = np.linalg.svd(_square(matrix))
    largest = _largest(values)
    if not is_symmetric(matrix / largest, 1e-05, 1e-08):
        raise ValueError("Input matrix must be symmetric.")
    ratios, shares, products = values / largest, abs(left) ** 2, left * right.T
    squares = ratios**2

    # The unknown is the click chance of the strongest squeezer, in which the sum is nearly linear.
    def surplus(chance: float) -> float:
        tanh = math.sqrt(chance * (2 - chance)) * ratios
        sinh_cosh = tanh / (1 - squares + squares * (1 - chance) ** 2)
        photons, pairs = shares @ (tanh * sinh_cosh), abs(products @ sinh_cosh)
        excess = photons + np.maximum(photons * (photons + 1) - pairs**2, 0)
        return -np.expm1(-0.5 * np.log1p(excess)).sum() - wanted

    if (spare := surplus(_SUREST_CLICK)) < -1e-6 * len(matrix):
        raise ValueError(f"No scale gives {c_mean} clicks: the most is {wanted + spare:.6g}.")
    chance = _root(surplus, _SUREST_CLICK) if spare > 0 else 1
    return np.float64(math.sqrt(chance * (2 - chance)) / largest)


def adj_to_qmat(A: ArrayLike, n_mean: float) -> Array:
    """Return the `Qmat` of the state of `adj_scaling`."""
    matrix = _square(np.asarray(A))
    kernel, identity = -adj_scaling(matrix, n_mean) * matrix, np.eye(len(matrix))
    return np.linalg.inv(blocks(identity, kernel.conj(), kernel, identity))


def rescale_adjacency_matrix(
    A: ArrayLike,
    n_mean: float,
    scale: float,
    check_positivity: bool = True,
    check_symmetry: bool = True,
    rtol: float = 1e-05,
    atol: float = 1e-08,
) -> tuple[Reals, Array]:
    """Return `rescale_adjacency_matrix_thermal`, with the eigenvalues divided by `scale`."""
    if not scalar("scale", scale) > 0:
        raise ValueError(f"scale must be above 0, not {scale}.")
    values, vectors = rescale_adjacency_matrix_thermal(
        A, n_mean, check_positivity, check_symmetry, rtol, atol
    )
    return values / scale, vectors


def rescale_adjacency_matrix_thermal(
    A: ArrayLike,
    n_mean: float,
    check_positivity: bool = True,
    check_symmetry: bool = True,
    rtol: float = 1e-05,
    atol: float = 1e-08,
) -> tuple[Reals, Array]:
    """Return the eigenvalues and eigenvectors of the thermal kernel `x A` of `n_mean` photons.

    As in The Walrus, a failed check is an `AssertionError`.
    """
    matrix = np.asarray(A)
    values, vectors = np.linalg.eigh(matrix)
    if check_symmetry and not is_symmetric(matrix * 1.0, rtol, atol):
        raise AssertionError("Input matrix must be symmetric.")
    largest = values.max(initial=0)
    values[(values < 0) & (values >= -atol - EPSILON * len(values) * largest)] = 0
    if check_positivity and (values < 0).any():
        raise AssertionError(f"Input matrix must not have a negative eigenvalue: {values[0]:.6g}.")
    if not largest > 0:
        raise ValueError("Input matrix must have a positive eigenvalue.")
    ratios = values / largest
    return ratios * _ratio_for(ratios, n_mean), vectors


def _ratio_for(weights: Reals, n_mean: float) -> float:
    """The `y` for which the sum of `w y / (1 - w y)` is `n_mean`. The largest weight is 1."""
    wanted, gaps = scalar("n_mean", n_mean), 1 - weights
    if not 0 <= wanted < math.inf:
        raise ValueError(f"n_mean must be finite and at least 0, not {n_mean}.")

    # The unknown is the brightest mode's photon number, so the sum has no pole.
    def surplus(photons: float) -> float:
        return photons * weights.dot(1 / (1 + gaps * photons)) - wanted

    photons = _root(surplus, 2 * wanted + np.count_nonzero(weights < 0))
    return photons / (1 + photons)


def _root(function: Callable[[float], float], upper: float) -> float:
    from scipy.optimize import brentq

    return brentq(function, 0, upper, xtol=1e-300, maxiter=2000)


def _largest(values: Reals) -> float:
    if not (len(values) and 0 < values[0] < math.inf):
        raise ValueError("The singular values of the matrix A are too small, or are not finite.")
    return float(values[0])


def _square(matrix: Array) -> Array:
    if matrix.ndim != 2 or len(matrix) != matrix.shape[1]:
        raise ValueError(f"Matrix must be square. Its shape is {matrix.shape}.")
    return matrix
