"""The adapters of the matrix functions.

The Walrus's type of result follows the way that it takes: a NumPy scalar of the matrix's type from
a closed form, and otherwise the `complex` or `float` of a compiled kernel.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy import ndarray

from ... import _matrices as plain
from ..._runtime import principal_submatrix
from .scalars import typed

# The Walrus's usual tolerances. Within wider ones, the value depends on the triangle that is read.
RTOL, ATOL = 1e-05, 1e-08
_METHODS = ("glynn", "inclexcl", "recursive", "auto", "dense")
_PYTHON_TYPES = {"b": int, "i": int, "u": int, "f": float, "c": complex}


def hafnian(
    A: Any, loop: Any, rtol: Any, atol: Any, approx: Any, num_samples: Any, method: Any
) -> Any:
    if method not in _METHODS:
        return NotImplemented
    if not _is_theirs(A):
        return plain.hafnian(A, loop, rtol, atol, approx, num_samples)
    size = len(A)
    if approx and size > 4 and (loop or not size % 2) and not _is_diagonal(A):
        return typed(plain.hafnian(A, loop, rtol, atol, True, num_samples), float)
    value = tolerantly(plain.hafnian, A, loop, rtol=rtol, atol=atol)
    if not size:
        return 1
    if size % 2 and not loop:
        return 0.0
    if _is_diagonal(A):
        if loop:
            return typed(value, _summed_type(A.dtype))
        return typed(value, A.dtype.type) if value else 0
    if size <= 4:
        return typed(value, A.dtype.type)
    is_recursive = method == "recursive" and not loop
    return typed(value, _PYTHON_TYPES[A.dtype.kind] if is_recursive else complex)


def hafnian_repeated(A: Any, rpt: Any, mu: Any, loop: Any, rtol: Any, atol: Any, glynn: Any) -> Any:
    if not _is_theirs(A):
        return plain.hafnian_repeated(A, rpt, mu, loop, rtol, atol)
    value, total = (
        tolerantly(plain.hafnian_repeated, A, rpt, mu, loop, rtol=rtol, atol=atol),
        _sum(rpt),
    )
    if not total or (total % 2 and not loop):
        return typed(value, float)
    if _is_zero(A):
        if loop:
            return _product_of_loops(value, A if mu is None else mu, rpt)
        if not value:
            return 0
    return _only_loop(A, mu, rpt) if total == 1 else typed(value, complex)


def loop_hafnian(A: Any, D: Any, reps: Any, glynn: Any) -> Any:
    # Here the original checks nothing, and takes no time.
    if reps is None and type(A) is ndarray and (shape := A.shape) in ((0, 0), (1, 1)):
        return 1.0 if not shape[0] else A[0, 0] if D is None else D[0]
    if not _is_theirs(A):
        return plain.loop_hafnian(A, D, reps)
    counts = [1] * len(A) if reps is None else reps
    value = tolerantly(plain.hafnian_repeated, A, counts, D, True, rtol=RTOL, atol=ATOL)
    total = _sum(counts)
    # The original's only loop of a `numpy.matrix` is a matrix too.
    if total == 1 and isinstance(A, np.matrix):
        return NotImplemented
    return _only_loop(A, D, counts) if total == 1 else typed(value, complex if total else float)


def hafnian_sparse(A: Any, D: Any, loop: Any) -> Any:
    if not _is_theirs(A):
        return plain.hafnian_sparse(A, D, loop)
    if D is not None and not len(D):
        return NotImplemented
    # An asymmetric matrix is refused, since what the original makes of it depends on a set's order.
    value = plain.hafnian(A if D is None else principal_submatrix(A, sorted(set(D))), loop)
    is_empty = np.count_nonzero(A) == (0 if loop else np.count_nonzero(A.diagonal()))
    return typed(value, float if is_empty else _summed_type(A.dtype))


def hafnian_banded(A: Any, loop: Any, rtol: Any, atol: Any) -> Any:
    if not _is_theirs(A):
        return plain.hafnian_banded(A, loop, rtol, atol)
    return typed(tolerantly(plain.hafnian, A, loop, rtol=rtol, atol=atol), _summed_type(A.dtype))


def perm(A: Any, method: Any) -> Any:
    if method not in ("bbfg", "glynn", "ryser"):
        return NotImplemented
    if not _is_theirs(A):
        return plain.perm(A)
    value = plain.perm(A)
    if len(A) <= 3:
        return typed(value, A.dtype.type)
    return typed(value, float if type(value) is int and method == "bbfg" else type(value))


def permanent_repeated(A: Any, rpt: Any) -> Any:
    value = plain.permanent_repeated(A, rpt)
    if not _is_theirs(A):
        return value
    if not _sum(rpt):
        return typed(value, float)
    return 0 if not value and _is_zero(A) else typed(value, complex)


def tor(A: Any, recursive: Any) -> Any:
    return plain.tor(A)


def ltor(A: Any, gamma: Any, recursive: Any) -> Any:
    return typed(plain.ltor(A, gamma), complex)


def reduction(A: Any, rpt: Any) -> Any:
    return plain.reduction(A, rpt) if type(A) is ndarray else NotImplemented


def tolerantly(function: Callable[..., Any], A: Any, *others: Any, rtol: Any, atol: Any) -> Any:
    """For a function of a symmetric matrix. The Walrus's `atol` does not shrink with it."""
    rtol, atol = min(rtol, RTOL), min(atol, ATOL)
    try:
        return function(A, *others, rtol=rtol, atol=atol)
    except ValueError as error:
        if not plain.is_asymmetry(error) or A.dtype.kind not in "fc":
            raise
        if not np.all(abs(A - A.T) <= atol + rtol * abs(A)):
            raise
    return function((A + A.T) / 2, *others)


def _is_theirs(A: Any) -> bool:
    """Whether The Walrus takes it. Lists, stacks and fractions have gbsfast's types of result."""
    return isinstance(A, ndarray) and A.ndim == 2 and not A.dtype.hasobject


def _is_diagonal(A: Any) -> bool:
    """To The Walrus's tolerance."""
    if len(A) > 1 and abs(A.item(1)) > ATOL:
        return False
    is_entry = np.asarray(abs(A) > ATOL)
    return np.count_nonzero(is_entry) == np.count_nonzero(is_entry.diagonal())


def _is_zero(A: Any) -> bool:
    """To The Walrus's tolerance."""
    return _is_diagonal(A) and not np.count_nonzero(abs(A.diagonal()) > ATOL)


def _sum(counts: Any) -> Any:
    return sum(counts.tolist() if type(counts) is ndarray else counts)


def _summed_type(dtype: np.dtype[Any]) -> type:
    """That of NumPy's sums and products, which widen integers."""
    return {"b": np.int_, "i": np.int64, "u": np.uint64}.get(dtype.kind, dtype.type)


def _only_loop(A: Any, loops: Any, counts: Any) -> Any:
    row = list(counts).index(1)
    return A[row, row] if loops is None else loops[row]


def _product_of_loops(value: Any, loops: Any, counts: Any) -> Any:
    kind = _summed_type(np.result_type(np.asarray(loops), np.asarray(counts)))
    if np.dtype(kind).kind != "c" and value.imag:
        kind = np.complex128
    return typed(value, kind if type(value) is int or np.dtype(kind).kind in "fc" else np.float64)
