"""The symplectic matrices of gates, in `xxpp` order."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from .inputs import Array, blocks, scalar

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, DTypeLike


def sympmat(N: int, dtype: DTypeLike = np.float64) -> Array:
    """Return the symplectic form `Ω = [[0, I], [-I, 0]]` of `N` modes."""
    form = np.zeros((2 * N, 2 * N), dtype)
    entries, step = form.ravel(), 2 * N + 1
    entries[N : 2 * N * N : step], entries[2 * N * N :: step] = 1, -1
    return form


def interferometer(U: ArrayLike) -> Array:
    """Return the real form `[[Re U, -Im U], [Im U, Re U]]` of an interferometer."""
    matrix = np.asarray(U)
    if matrix.ndim != 2:
        matrix = np.atleast_2d(matrix)
    return blocks(matrix.real, -matrix.imag, matrix.imag, matrix.real)


def rotation(theta: float, dtype: DTypeLike = np.float64) -> Array:
    """Return the matrix of the phase shift `a → exp(iθ) a`."""
    angle = scalar("theta", theta)
    cos, sin = math.cos(angle), math.sin(angle)
    return np.array([[cos, -sin], [sin, cos]], dtype)


def beam_splitter(theta: float, phi: float, dtype: DTypeLike = np.float64) -> Array:
    """Return the matrix of a beam splitter that transmits the amplitude `cos θ`."""
    angle, phase = scalar("theta", theta), scalar("phi", phi)
    t, x, y = math.cos(angle), math.sin(angle) * math.cos(phase), math.sin(angle) * math.sin(phase)
    return np.array([[t, -x, 0, -y], [x, t, -y, 0], [0, y, t, -x], [y, 0, x, t]], dtype)


def two_mode_squeezing(r: float, phi: float, dtype: DTypeLike = np.float64) -> Array:
    """Return the matrix of `a → a cosh r + exp(iφ) b† sinh r`, and the same for `b`."""
    strength, phase = scalar("r", r), scalar("phi", phi)
    c, s = math.cosh(strength), math.sinh(strength)
    x, y = s * math.cos(phase), s * math.sin(phase)
    return np.array([[c, x, 0, y], [x, c, y, 0], [0, y, c, -x], [y, 0, -x, c]], dtype)


def squeezing(r: ArrayLike, phi: ArrayLike | None = None, dtype: DTypeLike = np.float64) -> Array:
    """Return the matrix of a squeezer on each mode. A positive `r` without a phase narrows `x`.

    >>> squeezing(np.log(2)).diagonal().tolist()
    [0.5, 2.0]
    """
    strengths, phases = np.asarray(r).ravel().tolist(), np.asarray(phi).ravel().tolist()
    if len(phases) == 1:
        phases *= len(strengths)
    elif len(strengths) == 1:
        strengths *= len(phases)
    modes = len(strengths)
    if len(phases) != modes:
        raise ValueError(f"r has {modes} entries, but phi has {len(phases)}.")
    matrix = np.zeros((2 * modes, 2 * modes), dtype)
    for x, (strength, phase) in enumerate(zip(strengths, phases, strict=True)):
        strength, phase = scalar("r", strength), 0.0 if phase is None else scalar("phi", phase)
        # cosh r - sinh r would cancel.
        wide, narrow, p = math.exp(strength), math.exp(-strength), modes + x
        along, across = math.cos(phase / 2) ** 2, math.sin(phase / 2) ** 2
        matrix[x, x], matrix[p, p] = narrow * along + wide * across, wide * along + narrow * across
        matrix[x, p] = matrix[p, x] = -math.sinh(strength) * math.sin(phase)
    return matrix
