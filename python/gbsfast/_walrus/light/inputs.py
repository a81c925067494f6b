"""The checks that the helpers share. They are brief, since a helper takes microseconds."""

from __future__ import annotations

import operator
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._runtime import real_number

if TYPE_CHECKING:
    from collections.abc import Iterable

    from numpy.typing import ArrayLike

Array: TypeAlias = NDArray[Any]
Reals: TypeAlias = NDArray[np.float64]
Modes: TypeAlias = "int | Iterable[int]"

EPSILON = 2.0**-52


def scalar(name: str, value: Any) -> float:
    """A real number, which may come as an array of one entry or with an imaginary part of 0."""
    if isinstance(value, float) and value == value:
        return value
    if type(value) is int:
        return float(value)
    if np.size(value) == 1:
        value = np.asarray(value).item()
    return real_number(name, value.real if isinstance(value, complex) and not value.imag else value)


def valid_hbar(hbar: Any) -> float:
    if not hbar > 0:
        raise ValueError(f"hbar must be above 0, not {hbar}.")
    return hbar


def transmission(eta: Any) -> float:
    if not 0 <= (share := scalar("eta", eta)) <= 1:
        raise ValueError(
            f"The transmission parameter eta should be a number between 0 and 1, not {eta}."
        )
    return share


def phase_space_matrix(matrix: ArrayLike, name: str = "cov") -> tuple[Array, int]:
    """The array, and its number of modes."""
    array = np.asarray(matrix)
    shape = array.shape
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] % 2:
        raise ValueError(f"{name} must be square and of even size, but its shape is {shape}.")
    return array, shape[0] // 2


def phase_space_state(
    mu: ArrayLike, cov: ArrayLike, or_column: bool = False
) -> tuple[Array, Array, int]:
    """The mean, the covariance matrix, and their number of modes."""
    mean, matrix = np.asarray(mu), np.asarray(cov)
    size = mean.size
    if size % 2 or mean.ndim != 1 or matrix.shape != (size, size):
        modes = phase_space_matrix(matrix)[1]
        if not or_column or mean.shape != (2 * modes, 1):
            raise ValueError(f"mu must have the shape ({2 * modes},), not {mean.shape}.")
    return mean, matrix, size // 2


def mode_index(mode: Any, count: int) -> int:
    """A negative mode counts from the end."""
    if not -count <= operator.index(mode) < count:
        raise IndexError(f"There is no mode {mode} among {count} modes.")
    return int(mode % count)


def mode_list(modes: Any, count: int) -> list[int]:
    if type(modes) is int or getattr(modes, "ndim", 1) == 0:
        return [mode_index(modes, count)]
    return [mode_index(mode, count) for mode in modes]


def quadrature_rows(modes: list[int], count: int) -> NDArray[np.intp]:
    return np.array(modes + [mode + count for mode in modes], np.intp)


def plus_identity(matrix: Array, multiple: Any) -> Array:
    """A new array, in double precision at least."""
    result = matrix.astype(complex if matrix.dtype.kind == "c" else float, order="C")
    result.ravel()[:: len(result) + 1] += multiple
    return result


def above_vacuum(cov: Array, hbar: float) -> Array:
    """`cov / hbar - I / 2`. Subtracting first keeps the digits of weak light."""
    return plus_identity(cov, -valid_hbar(hbar) / 2) / hbar


def blocks(top_left: Any, top_right: Any, bottom_left: Any, bottom_right: Any) -> Array:
    """`numpy.block` for four arrays, in a tenth of its time."""
    top, bottom = (top_left, top_right), (bottom_left, bottom_right)
    return np.concatenate((np.concatenate(top, 1), np.concatenate(bottom, 1)))
