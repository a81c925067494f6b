"""The vacuum, and what loss does to a state."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from .gates import interferometer
from .inputs import Array, mode_index, phase_space_state, plus_identity, scalar, valid_hbar

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, DTypeLike


def vacuum_state(modes: int, hbar: float = 2.0, dtype: DTypeLike = np.float64) -> list[Array]:
    """Return the mean and the covariance matrix of the vacuum."""
    return [np.zeros(2 * modes, dtype), np.eye(2 * modes, dtype=dtype) * (valid_hbar(hbar) / 2)]


def passive_transformation(
    mu: ArrayLike, cov: ArrayLike, T: ArrayLike, hbar: float = 2
) -> tuple[Array, Array]:
    """Return the state after the lossy interferometer `T`, which has a row for each output."""
    (mean, matrix, modes), real = phase_space_state(mu, cov, or_column=True), interferometer(T)
    if real.shape[1] != 2 * modes:
        raise ValueError(f"T needs a column for each of the {modes} modes: got {np.shape(T)}.")
    vacuum = valid_hbar(hbar) / 2
    return real @ mean, plus_identity(real @ plus_identity(matrix, -vacuum) @ real.T, vacuum)


def loss(
    mu: ArrayLike, cov: ArrayLike, T: float, mode: int, nbar: float = 0, hbar: float = 2
) -> tuple[Array, Array]:
    """Return the state after `mode` keeps the share `T` of its energy, in a bath of `nbar` photons.

    >>> loss([2, 0], [[3, 0], [0, 3]], 0.25, 0)[1].tolist()
    [[1.5, 0.0], [0.0, 1.5]]
    """
    mean, matrix, modes = phase_space_state(mu, cov, or_column=True)
    x, share = mode_index(mode, modes), scalar("T", T)
    if share < 0:
        raise ValueError(f"The transmission T must be at least 0, not {T}.")
    mean, matrix, both, amplitude = (
        mean * 1.0,
        matrix * 1.0,
        slice(x, None, modes),
        math.sqrt(share),
    )
    for part in (mean[both], matrix[both], matrix[:, both]):
        part *= amplitude
    noise = (1 - share) * (2 * nbar + 1) * valid_hbar(hbar) / 2
    matrix[x, x] += noise
    matrix[x + modes, x + modes] += noise
    return mean, matrix
