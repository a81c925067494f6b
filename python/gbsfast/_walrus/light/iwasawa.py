"""Splits a symplectic matrix into a shear, a stretch and an interferometer."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .checks import is_symplectic
from .inputs import Reals, blocks

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def pre_iwasawa(S: ArrayLike) -> tuple[Reals, Reals, Reals]:
    """Return `E = [[I, 0], [C, I]]`, `D = [[P, 0], [0, P⁻¹]]` and `F`, with `S = E @ D @ F`.

    `C` is symmetric, `P` is positive definite, and `F` is an interferometer.
    """
    top, bottom = _halves(S)
    left, values, right = np.linalg.svd(top, full_matrices=False)
    shear, zero, identity = (bottom @ right.T / values) @ left.T, 0 * left, np.eye(len(left))
    return (
        blocks(identity, zero, (shear + shear.T) / 2, identity),
        blocks(left * values @ left.T, zero, zero, left / values @ left.T),
        _interferometer(left @ right),
    )


def iwasawa(S: ArrayLike) -> tuple[Reals, Reals, Reals]:
    """Return `E = [[L, 0], [C, L⁻ᵀ]]`, a positive diagonal `D` and `F`, with `S = E @ D @ F`.

    `L` is lower triangular with ones on its diagonal, and `F` is an interferometer.
    """
    top, bottom = _halves(S)
    axes, upper = np.linalg.qr(top.T)
    pivots = upper.diagonal()
    lower, stretches = upper.T / pivots, abs(pivots)
    return (
        blocks(lower, 0 * lower, bottom @ axes / pivots, np.linalg.inv(lower.T)),
        np.diag(np.concatenate((stretches, 1 / stretches))),
        _interferometer((axes * np.sign(pivots)).T),
    )


def _halves(S: ArrayLike) -> tuple[Reals, Reals]:
    matrix = np.asarray(S)
    if not is_symplectic(matrix.real) or abs(matrix.imag).max(initial=0) > 1e-8:
        raise ValueError("Input matrix is not symplectic.")
    return matrix.real[: len(matrix) // 2], matrix.real[len(matrix) // 2 :]


def _interferometer(top: Reals) -> Reals:
    real, minus_imaginary = top[:, : len(top)], top[:, len(top) :]
    return blocks(real, minus_imaginary, -minus_imaginary, real)
