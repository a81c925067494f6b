"""Moves matrices and states between sets of modes, and between orders of the quadratures."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from .inputs import Array, Modes, mode_index, mode_list, phase_space_state, quadrature_rows

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def expand(S: Any, modes: Modes, N: int) -> Any:
    """Return the matrix of `N` modes that is `S` on `modes`, and the identity on the others.

    The matrix of one mode acts on each of `modes`. A sparse matrix gives a `csr_matrix`.

    >>> expand([[2, 0], [0, 3]], 1, 2).diagonal().tolist()
    [1, 2, 1, 3]
    """
    is_sparse, chosen = hasattr(S, "tocoo"), mode_list(modes, N)
    matrix = S if is_sparse else np.asarray(S)
    if matrix.shape == (2, 2):
        places = [[mode, mode + N] for mode in dict.fromkeys(chosen)]
    elif matrix.shape == (2 * len(chosen),) * 2:
        places = [_distinct(chosen) + [mode + N for mode in chosen]]
    else:
        raise ValueError(f"A matrix of shape {matrix.shape} cannot act on {len(chosen)} modes.")
    return (_sparse_within if is_sparse else _within_identity)(matrix, places, 2 * N)


def expand_passive(T: ArrayLike, modes: Any, N: int) -> Array:
    """Return `expand` for the complex matrix of an interferometer, which has a row for a mode."""
    matrix = np.asarray(T)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"The input matrix is not square: its shape is {matrix.shape}.")
    if (len(modes) if hasattr(modes, "__len__") else 1) != len(matrix):
        raise ValueError(f"The length of modes must match the shape of T, {matrix.shape}.")
    return _within_identity(matrix, [_distinct(mode_list(modes, N))], N)


def expand_vector(alpha: Any, mode: Any, N: int, hbar: float = 2.0) -> Array:
    """Return the mean of `N` modes, of which `mode` is displaced by `alpha`.

    As in The Walrus, a complex `alpha` gives a complex array, whose imaginary part is 0.
    """
    if type(mode) is int:
        x: Any = mode_index(mode, N)
    else:
        x = np.reshape(mode_list(mode, N), np.shape(mode))
    scaled = math.sqrt(2 * hbar) * alpha
    vector = np.zeros(2 * N, getattr(scaled, "dtype", type(scaled)))
    vector[x], vector[x + N] = scaled.real, scaled.imag
    return vector


def reduced_state(mu: ArrayLike, cov: ArrayLike, modes: Modes) -> tuple[Array, Array]:
    """Return the mean and the covariance matrix of `modes`, in that order."""
    mean, matrix, count = phase_space_state(mu, cov, or_column=True)
    if (chosen := mode_list(modes, count)) == list(range(count)):
        return mean, matrix
    rows = quadrature_rows(chosen, count)
    return mean[rows], matrix.take(rows, 0).take(rows, 1)


def reduced_gaussian(mu: ArrayLike, cov: ArrayLike, modes: Any) -> tuple[Array, Array]:
    """Return `symplectic.reduced_state`."""
    try:
        return reduced_state(mu, cov, modes)
    except IndexError as error:
        # The Walrus raises either type.
        if np.max(modes) > len(np.asarray(mu)) // 2:
            raise ValueError(
                f"Provided mode is larger than the number of subsystems. {error}"
            ) from None
        raise


def xxpp_to_xpxp(S: ArrayLike) -> Array:
    """Return a vector or a matrix with each mode's `x` and `p` side by side."""
    array = _even(S)
    return _reordered(array, np.arange(len(array)).reshape(2, -1).ravel("F"))


def xpxp_to_xxpp(S: ArrayLike) -> Array:
    """Return a vector or a matrix with every `x` before every `p`."""
    array = _even(S)
    return _reordered(array, np.arange(len(array)).reshape(-1, 2).T.ravel())


def _even(values: ArrayLike) -> Array:
    array = np.asarray(values)
    if len(array) % 2:
        raise ValueError(f"The input array is not even-dimensional: its shape is {array.shape}.")
    if array.ndim == 2 and len(array) != array.shape[1]:
        raise ValueError(f"The input matrix is not square: its shape is {array.shape}.")
    return array


def _reordered(array: Array, order: Array) -> Array:
    return array.take(order, 0).take(order, 1) if array.ndim == 2 else array[order]


def _distinct(modes: list[int]) -> list[int]:
    if len(set(modes)) < len(modes):
        raise ValueError(f"A gate cannot act twice on one mode, but modes is {modes}.")
    return modes


def _within_identity(matrix: Array, places: list[list[int]], size: int) -> Array:
    result = np.eye(size, dtype=matrix.dtype)
    for place in places:
        rows = np.array(place, np.intp)
        result[rows[:, None], rows] = matrix
    return result


def _sparse_within(matrix: Any, places: list[list[int]], size: int) -> Any:
    from scipy.sparse import csr_matrix

    entries, targets = matrix.tocoo(), np.array(places, np.intp).reshape(-1, matrix.shape[0])
    idle = np.setdiff1d(np.arange(size), targets)
    rows, columns = (np.append(targets[:, side], idle) for side in (entries.row, entries.col))
    values = np.append(np.tile(entries.data, len(places)), np.ones(len(idle), entries.dtype))
    return csr_matrix((values, (rows, columns)), shape=(size, size))
