"""The decompositions of symmetric and symplectic matrices."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._runtime import (
    dense_work,
    float_matrix,
    is_within_rounding,
    positive_number,
    public_in,
    warn_input,
)
from .symplectic import nearest_symplectic

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    _Reals = NDArray[np.float64]


_NOT_SQUARE = "The input matrix is not square"
# A real Takagi decomposition is one eigenproblem, and from this size LAPACK solves it faster.
_LAPACK_SIZE = 64


@public_in("gbsfast.decompositions")
def symplectic_eigenvals(cov: ArrayLike) -> _Reals:
    """Return the symplectic eigenvalues of a positive definite matrix, largest first.

    >>> symplectic_eigenvals([[4.0, 0.0], [0.0, 1.0]])
    array([2.])
    """
    matrix = _real_matrix(cov)
    return dense_work(len(matrix), 8, _core.symplectic_eigenvalues, matrix, 1e-05, 1e-08)


@public_in("gbsfast.decompositions")
def williamson(V: ArrayLike, rtol: float = 1e-05, atol: float = 1e-08) -> tuple[_Reals, _Reals]:
    """Return a diagonal `Db` and a symplectic `S` with `V = S @ Db @ S.T`.

    `Db` holds the symplectic eigenvalues twice over, largest first. `V` must be positive definite,
    and symmetric within `rtol` and `atol`. For the vacuum or a thermal state, `S` is the identity,
    or the permutation that sorts the modes.

    >>> williamson([[3, 0], [0, 3]])[1].tolist()
    [[1.0, 0.0], [0.0, 1.0]]
    """
    matrix = _real_matrix(V)
    factors = dense_work(len(matrix), 20, _core.williamson, matrix, rtol, atol)
    return np.diag(np.tile(factors.values, 2)), factors.symplectic


@public_in("gbsfast.decompositions")
def blochmessiah(S: ArrayLike, *, tolerance: float | None = None) -> tuple[_Reals, _Reals, _Reals]:
    """Return orthogonal symplectic `O` and `Q`, and a diagonal `D`, with `S = O @ D @ Q`.

    `D` holds each squeezer's `e^r`, largest first, and then their reciprocals. `O` is as near to
    the identity as the squeezers allow, so an interferometer is all in `Q`.

    Args:
        S: A symplectic matrix. For a rounded one, the factors are those of the nearest.
        tolerance: How far an entry may be from that matrix's. By default the entries tell: single
            precision and three or more decimals allow for their rounding.
    """
    matrix = _real_matrix(S, "Input matrix is not symplectic")
    tolerance = None if tolerance is None else positive_number("tolerance", tolerance)
    try:
        factors = dense_work(len(matrix), 16, _core.bloch_messiah, matrix)
    except ValueError as error:
        matrix = _unrounded(S if isinstance(S, np.ndarray) else matrix, matrix, tolerance, error)
        factors = dense_work(len(matrix), 16, _core.bloch_messiah, matrix)
    stretches = np.concatenate([factors.stretches, 1 / factors.stretches])
    return factors.left, np.diag(stretches), factors.right


@public_in("gbsfast.decompositions")
def takagi(
    A: ArrayLike, svd_order: bool = True, rtol: float = 1e-16
) -> tuple[_Reals, NDArray[np.complex128]]:
    """Return the singular values `r` and a unitary `U` with `A = U @ diag(r) @ U.T`.

    For a diagonal `A`, `U` is diagonal up to the permutation that sorts the values.

    Args:
        A: A real or complex symmetric matrix, of which the upper triangle is read.
        svd_order: Whether the largest value comes first, or last.
        rtol: Accepted as in The Walrus. No tolerance enters the algorithm.

    >>> takagi([[1, 0, 0], [0, 2j, 0], [0, 0, -3]])[0]
    array([3., 2., 1.])
    """
    matrix = float_matrix(A, _NOT_SQUARE)
    if len(matrix) >= _LAPACK_SIZE and _suits_lapack(matrix):
        values, unitary = dense_work(len(matrix), 8, _takagi_by_lapack, matrix.real)
    else:
        factors = dense_work(len(matrix), 32, _core.takagi, matrix)
        values, unitary = factors.values, factors.unitary
    if (matrix != matrix.T).any() and np.abs(matrix - matrix.T).max() > 1e-5 * values[0]:
        warn_input("The input matrix is not symmetric: its lower triangle was ignored.")
    if svd_order:
        return values, unitary
    order = values.argsort(kind="stable")
    return values[order], unitary[:, order]


def _unrounded(given: Any, matrix: _Reals, tolerance: float | None, refusal: ValueError) -> _Reals:
    """The nearest symplectic matrix, if it is near enough."""
    if (
        len(matrix) % 2
        or (nearest := dense_work(len(matrix), 16, nearest_symplectic, matrix)) is None
    ):
        raise refusal
    miss = np.abs(nearest - matrix).max()
    if is_within_rounding(given, nearest - matrix) if tolerance is None else miss <= tolerance:
        return nearest
    raise ValueError(
        f"{refusal} An entry is {miss:.1e} from the nearest symplectic matrix's. "
        "If that is rounding, pass a tolerance above it."
    ) from None


def _suits_lapack(matrix: NDArray[Any]) -> bool:
    return bool(not matrix.imag.any() and np.isfinite(matrix).all() and np.triu(matrix, 1).any())


def _takagi_by_lapack(matrix: _Reals) -> tuple[_Reals, NDArray[np.complex128]]:
    values, vectors = np.linalg.eigh(matrix.T)
    order = np.argsort(-np.abs(values))
    return np.abs(values[order]), (vectors.T[order] * np.where(values[order, None] < 0, 1j, 1)).T


def _real_matrix(values: Any, shape_fault: str = _NOT_SQUARE) -> _Reals:
    matrix = float_matrix(values, shape_fault)
    if matrix.dtype.kind != "c":
        return matrix
    if not np.abs(matrix.imag).max(initial=0) <= 1e-13 * np.abs(matrix.real).max(initial=0):
        raise ValueError("The input matrix must be real.")
    return matrix.real.copy()
