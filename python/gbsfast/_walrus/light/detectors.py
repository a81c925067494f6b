"""What loss, noise and a cutoff do to the chances of photon numbers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ... import _core
from ..._runtime import require_dense_size
from ..fock_tensors import probabilities
from .checks import is_valid_cov
from .inputs import Array, Reals, phase_space_state, transmission

if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from numpy.typing import ArrayLike


def loss_mat(eta: float, cutoff: int) -> Reals:
    """Return the matrix whose entry `[n, k]` is the chance that `k` of `n` photons arrive.

    >>> loss_mat(0.5, 3)[2].tolist()
    [0.25, 0.5, 0.25]
    """
    share = transmission(eta)
    require_dense_size(cutoff)
    matrix = np.zeros((cutoff, cutoff))
    _core.loss_matrix(matrix, share)
    return matrix


def update_probabilities_with_loss(etas: Sequence[float], probs: ArrayLike) -> Array:
    """Return the chances of the patterns after each mode has kept its share of `etas`."""
    return _through(loss_mat, etas, probs, "transmission etas")


def update_probabilities_with_noise(probs_noise: Sequence[ArrayLike], probs: ArrayLike) -> Array:
    """Return the chances of the patterns after each mode has gained counts of its distribution."""
    return _through(_noise_matrix, probs_noise, probs, "probability distributions probs_noise")


def tvd_cutoff_bounds(
    mu: ArrayLike,
    cov: ArrayLike,
    cutoff: int,
    hbar: float = 2,
    check_is_valid_cov: bool = True,
    rtol: float = 1e-05,
    atol: float = 1e-08,
) -> Reals:
    """Return a bound on the chance that any mode has over `n` photons, for each `n < cutoff`."""
    if check_is_valid_cov and not is_valid_cov(cov, hbar, rtol, atol):
        raise ValueError("The input covariance matrix violates the uncertainty relation.")
    (mean, matrix, modes), bounds = phase_space_state(mu, cov), np.zeros(cutoff)
    for mode in range(modes):
        own = slice(mode, None, modes)
        chances = probabilities(mean[own], matrix[own, own], cutoff, hbar=hbar)
        bounds += np.maximum(1 - chances.cumsum(), 0)
    return bounds


def _noise_matrix(noise: ArrayLike, cutoff: int) -> Reals:
    require_dense_size(cutoff)
    chances, padded = np.asarray(noise)[:cutoff], np.zeros(2 * cutoff)
    padded[cutoff : cutoff + len(chances)] = chances
    # Each row starts one place earlier in the same buffer.
    return np.ndarray((cutoff, cutoff), float, padded, 8 * cutoff, (-8, 8)).copy()


def _through(
    channel: Callable[[Any, int], Reals], settings: Sequence[Any], probs: ArrayLike, name: str
) -> Array:
    tensor = np.asarray(probs)
    if len(settings) != len(shape := tensor.shape):
        raise ValueError(
            f"The list of {name} and the tensor of probabilities probs have incompatible "
            f"dimensions: {len(settings)} and {len(shape)}."
        )
    # Each product moves the first axis to the end.
    for setting, cutoff in zip(settings, shape, strict=True):
        tensor = tensor.reshape(cutoff, -1).T.dot(channel(setting, cutoff))
    return tensor.reshape(shape)
