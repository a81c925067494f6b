"""What kind of matrix a matrix is. Each test allows for the rounding of strong squeezing."""

from __future__ import annotations

import math
from bisect import bisect_left
from typing import TYPE_CHECKING

import numpy as np

from ..._matrices import require_symmetric
from ..._runtime import square_matrix
from .gates import sympmat
from .inputs import EPSILON, Array, phase_space_matrix, plus_identity, quadrature_rows, valid_hbar

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def is_symplectic(S: ArrayLike, rtol: float = 1e-05, atol: float = 1e-08) -> bool:
    """Return whether `SᵀΩS = Ω`."""
    if (matrix := _even_square(S)) is None:
        return False
    modes = len(matrix) // 2
    half, form = matrix[:modes].T @ matrix[modes:], sympmat(modes)
    excess = abs(half - half.T - form) - rtol * abs(form)
    if excess.max(initial=0) <= atol:
        return True
    # Rounding is small beside the columns, and must stay small beside the 1 in Ω.
    lengths = np.linalg.norm(matrix, axis=0)
    return bool((excess <= atol + np.minimum(16 * EPSILON * np.outer(lengths, lengths), 0.1)).all())


def is_valid_cov(cov: ArrayLike, hbar: float = 2, rtol: float = 1e-05, atol: float = 1e-08) -> bool:
    """Return whether a matrix is symmetric and obeys the uncertainty principle."""
    matrix, atol = _even_square(cov), _in_units(atol, hbar)
    if matrix is None or not is_symmetric(matrix, rtol, atol):
        return False
    return _is_positive(matrix + 0.5j * hbar * sympmat(len(matrix) // 2), matrix, atol)


def is_pure_cov(cov: ArrayLike, hbar: float = 2, rtol: float = 1e-05, atol: float = 1e-08) -> bool:
    """Return whether a covariance matrix is valid, and has the purity 1."""
    if not is_valid_cov(cov, hbar, rtol, atol):
        return False
    matrix, modes = phase_space_matrix(np.asarray(cov) * (2 / hbar))
    sign, logarithm = np.linalg.slogdet(matrix)
    variances = matrix.diagonal().real
    # Each mode's factor of the determinant is uncertain by rounding times its two variances.
    doubt = np.log1p(16 * EPSILON * modes * abs(variances[:modes] * variances[modes:])).sum()
    determinant, rounding = sign.real * math.exp(min(logarithm, 700)), math.expm1(min(doubt, 600))
    slack = min(rtol + atol, 1 - EPSILON)
    return bool((1 + slack) ** -2 - rounding <= determinant <= (1 - slack) ** -2 + rounding)


def is_classical_cov(cov: ArrayLike, hbar: float = 2, atol: float = 1e-08) -> bool:
    """Return whether a state is a mixture of coherent states: no quadrature is squeezed."""
    matrix, atol = _even_square(cov), _in_units(atol, hbar)
    if matrix is None or not is_symmetric(matrix, 1e-05, atol):
        return False
    return _is_positive(plus_identity(matrix, -hbar / 2), matrix, atol)


def find_classical_subsystem(cov: ArrayLike, hbar: float = 2, atol: float = 1e-08) -> int:
    """Return the largest `k` for which the first `k` modes are classical."""
    matrix, modes = phase_space_matrix(cov)

    def is_quantum(count: int) -> bool:
        rows = quadrature_rows(list(range(count)), modes)
        return not is_classical_cov(matrix.take(rows, 0).take(rows, 1), hbar, atol)

    if is_classical_cov(matrix, hbar, atol):
        return modes
    return bisect_left(range(1, modes), True, key=is_quantum)


def input_validation(A: ArrayLike, rtol: float = 1e-05, atol: float = 1e-08) -> bool:
    """Return True for a matrix that `hafnian` takes, and raise its error for any other."""
    require_symmetric(square_matrix(A), rtol, atol)
    return True


def is_symmetric(matrix: Array, rtol: float, atol: float) -> bool:
    """False for a matrix with an entry that is not finite."""
    sizes = abs(matrix)
    if not math.isfinite(largest := sizes.max(initial=0)):
        return False
    gaps = abs(matrix - matrix.T) - rtol * sizes
    return bool(gaps.max(initial=0) <= atol + 16 * EPSILON * largest)


def _even_square(matrix: ArrayLike) -> Array | None:
    array = np.asarray(matrix)
    if array.ndim != 2:
        raise ValueError(f"The input must be a matrix, but its shape is {array.shape}.")
    if len(array) != array.shape[1] or len(array) % 2:
        return None
    return array if array.dtype.kind in "fc" else array.astype(float)


def _in_units(atol: float, hbar: float) -> float:
    """In SI units, any covariance matrix would be within the usual tolerance."""
    return atol * min(1, 2 * valid_hbar(hbar))


def _is_positive(hermitian: Array, cov: Array, atol: float) -> bool:
    rounding = 8 * EPSILON * len(cov) * cov.diagonal().real
    try:
        np.linalg.cholesky(plus_identity(hermitian, atol + rounding))
    except np.linalg.LinAlgError:
        return False
    return True
