"""The Fock matrices of the usual gates, and their derivatives."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from .. import _core
from .._core import ARRAY_TARGET_ERROR, LARGE
from .._runtime import Run, call_core, natural_number
from .tensors import empty, warn_of_error

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, DTypeLike, NDArray

_Pair: TypeAlias = "tuple[NDArray[Any], NDArray[Any]]"
_COMPLEX = np.dtype(np.complex128)


def displacement(
    r: float, phi: float, cutoff: int, dtype: DTypeLike = np.complex128
) -> NDArray[Any]:
    """Return `⟨m|exp(α a† - α* a)|n⟩` at `[m, n]`, for `α = r exp(i phi)`.

    >>> round(float(abs(displacement(10, 0, 250)[100, 0]) ** 2), 12)
    0.039860996809
    """
    return _matrix("displacement", 2, r, phi, cutoff, dtype)


def squeezing(
    r: float, theta: float, cutoff: int, dtype: DTypeLike = np.complex128
) -> NDArray[Any]:
    """Return `⟨m|exp((z* a² - z a†²) / 2)|n⟩` at `[m, n]`, for `z = r exp(i theta)`."""
    return _matrix("squeezing", 2, r, theta, cutoff, dtype)


def two_mode_squeezing(
    r: float,
    theta: float,
    cutoff: int,
    dtype: DTypeLike = np.complex128,
    *,
    threads: int | None = None,
) -> NDArray[Any]:
    """Return `⟨m, n|exp(z a† b† - z* a b)|p, q⟩` at `[m, n, p, q]`, for `z = r exp(i theta)`."""
    return _matrix("two_mode_squeezing", 4, r, theta, cutoff, dtype, threads)


def beamsplitter(
    theta: float,
    phi: float,
    cutoff: int,
    dtype: DTypeLike = np.complex128,
    *,
    threads: int | None = None,
) -> NDArray[Any]:
    """Return `⟨m, n|exp(z a b† - z* a† b)|p, q⟩` at `[m, n, p, q]`, for `z = theta exp(i phi)`."""
    return _matrix("beamsplitter", 4, theta, phi, cutoff, dtype, threads)


def mzgate(
    theta: float,
    phi: float,
    cutoff: int,
    dtype: DTypeLike = np.complex128,
    *,
    threads: int | None = None,
) -> NDArray[Any]:
    """Return the Mach-Zehnder interferometer, with the indices of `beamsplitter`.

    The first mode gains the phase `phi`, and then `theta` between two `beamsplitter(π/4, π/2)`.
    """
    return _matrix("mzgate", 4, theta, phi, cutoff, dtype, threads)


def grad_displacement(T: ArrayLike, r: float, phi: float) -> _Pair:
    """Return the derivatives of `T = displacement(r, phi, cutoff)` by `r` and `phi`."""
    return _gradients("displacement", 2, T, r, phi)


def grad_squeezing(T: ArrayLike, r: float, phi: float) -> _Pair:
    """Return the derivatives of `T = squeezing(r, phi, cutoff)` by `r` and `phi`."""
    return _gradients("squeezing", 2, T, r, phi)


def grad_two_mode_squeezing(T: ArrayLike, r: float, theta: float) -> _Pair:
    """Return the derivatives of `T = two_mode_squeezing(r, theta, cutoff)` by `r` and `theta`."""
    return _gradients("two_mode_squeezing", 4, T, r, theta)


def grad_beamsplitter(T: ArrayLike, theta: float, phi: float) -> _Pair:
    """Return the derivatives of `T = beamsplitter(theta, phi, cutoff)` by `theta` and `phi`."""
    return _gradients("beamsplitter", 4, T, theta, phi)


def grad_mzgate(T: ArrayLike, theta: float, phi: float) -> _Pair:
    """Return the derivatives of `T = mzgate(theta, phi, cutoff)` by `theta` and `phi`."""
    return _gradients("mzgate", 4, T, theta, phi)


def _matrix(
    name: str,
    indices: int,
    strength: float,
    phase: float,
    cutoff: int,
    dtype: Any,
    threads: int | None = None,
) -> NDArray[Any]:
    if dtype is np.complex128 and threads is None:
        brief = _core.brief_gate_matrix(name, strength, phase, cutoff)
        if brief is not NotImplemented:
            return brief
    if type(cutoff) is not int or cutoff < 0:
        cutoff = natural_number("cutoff", cutoff)
    if dtype is not np.complex128 and np.dtype(dtype).kind != "c":
        raise TypeError(f"dtype must be a complex type, not {np.dtype(dtype)}.")
    shape, copies = (cutoff,) * indices, 1 if dtype is np.complex128 else 2
    matrix = np.empty(shape, _COMPLEX) if cutoff**indices < LARGE else empty(shape, copies=copies)
    if threads is None:
        error = _core.gate_matrix(matrix, name, strength, phase)
    else:
        error = call_core(_core.gate_matrix, (matrix, name, strength, phase), Run(threads))
    if error > ARRAY_TARGET_ERROR:
        warn_of_error(error, "Rounding errors add up over so many photons.")
    return matrix if dtype is np.complex128 else matrix.astype(dtype, copy=False)


def _gradients(name: str, indices: int, gate: Any, strength: float, phase: float) -> _Pair:
    if (brief := _core.brief_gate_gradients(name, gate, strength, phase)) is not NotImplemented:
        return brief
    given = np.asarray(gate)
    shape, dtype = given.shape, given.dtype
    if len(shape) != indices or shape.count(shape[0]) != indices:
        raise ValueError(f"T must have {indices} axes of one length, but its shape is {shape}.")
    if given.size >= LARGE:
        _core.require_memory(given.size * (32 if dtype is _COMPLEX and given.flags.carray else 64))
    matrix = given
    if dtype is not _COMPLEX or not given.flags.carray:
        if dtype.kind not in "biufc":
            raise TypeError(f"T must hold numbers, not {dtype.type.__name__}.")
        matrix = np.array(given, _COMPLEX, order="C")
    first, second = np.empty(shape, _COMPLEX), np.empty(shape, _COMPLEX)
    _core.gate_gradients(matrix, name, strength, phase, first, second)
    if matrix is given or dtype.kind != "c":
        return first, second
    return first.astype(dtype, copy=False), second.astype(dtype, copy=False)
