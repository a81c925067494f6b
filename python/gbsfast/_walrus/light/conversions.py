"""Between the quadratures of a state and its complex amplitudes."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from .inputs import (
    Array,
    Reals,
    above_vacuum,
    blocks,
    phase_space_matrix,
    plus_identity,
    valid_hbar,
)

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def Xmat(N: int) -> Reals:
    """Return `X = [[0, I], [I, 0]]` for `N` modes."""
    return np.eye(2 * N, k=N) + np.eye(2 * N, k=-N)


def Qmat(cov: ArrayLike, hbar: float = 2) -> Array:
    """Return the covariance matrix `Q` of the Husimi function, which is `I` for the vacuum."""
    return plus_identity(_normal_ordered(cov, hbar), 1)


def Covmat(Q: ArrayLike, hbar: float = 2) -> Reals:
    """Return the covariance matrix whose `Qmat` is `Q`."""
    matrix, modes = phase_space_matrix(Q, "Q")
    numbers, pairs = plus_identity(matrix[:modes, :modes], -0.5), matrix[modes:, :modes]
    total = numbers + pairs
    return blocks(total.real, total.imag, total.imag.T, (numbers - pairs).real) * valid_hbar(hbar)


def Amat(cov: ArrayLike, hbar: float = 2, cov_is_qmat: bool = False) -> Array:
    """Return the matrix `X (I - Q⁻¹)*`, whose hafnians give the state's Fock tensors.

    >>> Amat([[3, 0], [0, 3]]).real.tolist()
    [[0.0, 0.5], [0.5, 0.0]]
    """
    if cov_is_qmat:
        husimi = phase_space_matrix(cov)[0]
        excess = plus_identity(husimi, -1)
    else:
        excess = _normal_ordered(cov, hbar)
        husimi = plus_identity(excess, 1)
    # As a quotient, it keeps the digits of weak light.
    quotient, modes = np.linalg.solve(husimi, excess).conj(), len(excess) // 2
    kernel = np.concatenate((quotient[modes:], quotient[:modes]))
    # A rotated vacuum's kernel is pure rounding, which `hafnian` takes only if it is symmetric.
    mirrored = kernel.T
    return (kernel + mirrored) / 2 if abs(kernel - mirrored).max(initial=0) < 1e-8 else kernel


def complex_to_real_displacements(mu: ArrayLike, hbar: float = 2) -> Array:
    """Return the amplitudes `(α, α*)` of the mean `(x, p)`. The name is The Walrus's."""
    mean, modes = _halves(mu, "mu")
    amplitudes = (mean[:modes] + 1j * mean[modes:]) / math.sqrt(2 * valid_hbar(hbar))
    return np.concatenate((amplitudes, amplitudes.conj()))


def real_to_complex_displacements(beta: ArrayLike, hbar: float = 2) -> Reals:
    """Return the mean `(x, p)` of the amplitudes `(α, α*)`. The name is The Walrus's."""
    both, modes = _halves(beta, "beta")
    amplitudes = both[:modes]
    return np.concatenate((amplitudes.real, amplitudes.imag)) * math.sqrt(2 * valid_hbar(hbar))


def _normal_ordered(cov: ArrayLike, hbar: float) -> Array:
    """`Q - I`"""
    matrix, modes = phase_space_matrix(cov)
    excess = above_vacuum(matrix, hbar) / 2
    xx, xp, pp = excess[:modes, :modes], 1j * excess[:modes, modes:], excess[modes:, modes:]
    numbers, pairs = xx + pp + (xp - xp.T), xx - pp + (xp + xp.T)
    return blocks(numbers, pairs.conj(), pairs, numbers.conj())


def _halves(vector: ArrayLike, name: str) -> tuple[Array, int]:
    array = np.asarray(vector)
    if len(array) % 2:
        raise ValueError(f"{name} must have two entries for each mode, but it has {len(array)}.")
    return array, len(array) // 2
