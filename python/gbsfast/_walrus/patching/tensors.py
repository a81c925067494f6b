"""The adapters of the Fock tensors of matrices and of gates."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np

from ... import _core
from ... import _fock as plain
from .. import batches
from .matrices import ATOL, RTOL, tolerantly

_COMPLEX = np.dtype(np.complex128)
# An imaginary part below this is dropped, as by `numpy.real_if_close`.
_NOISE = 100 * 2.0**-52


def hermite_multidimensional(
    R: Any,
    cutoff: Any,
    y: Any,
    C: Any,
    renorm: Any,
    make_tensor: Any,
    modified: Any,
    rtol: Any,
    atol: Any,
) -> Any:
    # The original takes nothing but False itself for false.
    if type(modified) is not bool:
        return NotImplemented
    matrix, vector = _real_if_close(R), _real_if_close(y)
    if vector is not None:
        if not _gives_doubles(renorm, matrix, vector, C):
            return NotImplemented
        if not modified and vector.dtype.kind == "c" and matrix.dtype.kind != "c":
            vector, modified = _real_if_close(matrix @ vector), True
    others = cutoff, vector, C, renorm, make_tensor, modified
    return tolerantly(plain.hermite_multidimensional, matrix, *others, rtol=rtol, atol=atol)


def hafnian_batched(
    A: Any, cutoff: Any, mu: Any, rtol: Any, atol: Any, renorm: Any, make_tensor: Any
) -> Any:
    given, loops = _real_if_close(A), _real_if_close(mu)
    if loops is not None and not _gives_doubles(renorm, given, loops):
        return NotImplemented

    def batched(matrix: Any, **tolerances: Any) -> Any:
        shape = {"renorm": renorm, "make_tensor": make_tensor}
        return plain.hafnian_batched(matrix, cutoff, loops, **tolerances, **shape)

    return tolerantly(batched, given, rtol=rtol, atol=atol)


def interferometer(
    R: Any, cutoff: Any, C: Any, renorm: Any, make_tensor: Any, rtol: Any, atol: Any
) -> Any:
    if not _gives_doubles(renorm, matrix := _real_if_close(R), C):
        return NotImplemented
    # The original ignores `make_tensor`.
    return tolerantly(plain.interferometer, matrix, cutoff, C, renorm, rtol=rtol, atol=atol)


def grad_hermite_multidimensional(G: Any, R: Any, y: Any, C: Any, renorm: Any, dtype: Any) -> Any:
    return plain.grad_hermite_multidimensional(G, R, y, C, renorm, dtype)


def loop_hafnian_batch(A: Any, D: Any, fixed_reps: Any, N_cutoff: Any, glynn: Any) -> Any:
    return batches.loop_hafnian_batch(A, D, fixed_reps, N_cutoff)


def loop_hafnian_batch_gamma(A: Any, D: Any, fixed_reps: Any, N_cutoff: Any, glynn: Any) -> Any:
    return batches.loop_hafnian_batch_gamma(A, D, fixed_reps, N_cutoff)


def fock_tensor(
    S: Any,
    alpha: Any,
    cutoff: Any,
    choi_r: Any,
    check_symplectic: Any,
    sf_order: Any,
    rtol: Any,
    atol: Any,
) -> Any:
    if np.asarray(S).dtype.char in "efF":
        return NotImplemented
    # What the original makes of a matrix that is not symplectic depends on its method.
    tolerances = min(rtol, RTOL), min(atol, ATOL)
    tensor = plain.fock_tensor(S, alpha, cutoff, choi_r, True, sf_order, *tolerances)
    return tensor.real.copy() if _is_real_interferometer(np.asarray(S), alpha, atol) else tensor


def _is_real_interferometer(S: Any, alpha: Any, atol: Any) -> bool:
    half = len(S) // 2
    return bool(
        abs(S[half:, :half]).max() < _NOISE
        and np.abs(alpha).max() <= atol
        and abs(S - np.kron(np.eye(2), S[:half, :half])).max() <= atol
    )


def _gives_doubles(renorm: Any, *parts: Any) -> bool:
    """The Walrus computes in the type of its input. With `renorm`, integers would be wrong."""
    dtype = np.result_type(*parts)
    return dtype.char in "dD" or (dtype.kind in "biu" and bool(renorm))


def _real_if_close(given: Any) -> Any:
    """The Walrus's result is real if its input is, but for noise."""
    if given is None:
        return None
    array = np.asarray(given)
    if array.dtype.kind != "c" or not array.size or abs(array.item(-1).imag) >= _NOISE:
        return array
    return array.real if abs(array.imag).max() < _NOISE else array


def gate(function: Callable[..., Any]) -> Callable[..., Any]:
    """A compiled gate takes a microsecond, so its adapter goes straight to the core."""
    name, brief, usual = function.__name__, _core.brief_gate_matrix, np.complex128

    @wraps(function)
    def adapter(strength: Any, phase: Any, cutoff: Any, dtype: Any) -> Any:
        if dtype is usual or dtype is _COMPLEX:
            matrix = brief(name, strength, phase, cutoff)
            if matrix is not NotImplemented:
                return matrix
        return function(strength, phase, cutoff, dtype)

    return adapter


def gate_gradient(function: Callable[..., Any]) -> Callable[..., Any]:
    name, brief = function.__name__.removeprefix("grad_"), _core.brief_gate_gradients

    @wraps(function)
    def adapter(T: Any, strength: Any, phase: Any) -> Any:
        if (pair := brief(name, T, strength, phase)) is not NotImplemented:
            return pair
        return function(T, strength, phase) if T.dtype.kind == "c" else NotImplemented

    return adapter
