"""Hafnians of matrices whose rows repeat."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._core import LARGE, Outcome
from .._runtime import (
    Precision,
    Progress,
    Run,
    call_core,
    common_type,
    delivered,
    holds_fractions,
    number_array,
    repeat_counts,
    square_matrix,
)
from .hafnian import hafnian
from .rational import rational_repeated_hafnian

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


def hafnian_repeated(
    A: ArrayLike,
    rpt: ArrayLike,
    mu: ArrayLike | None = None,
    loop: bool = False,
    rtol: float = 1e-05,
    atol: float = 1e-08,
    glynn: bool = True,
    *,
    precision: Precision = "auto",
    return_error: bool = False,
    threads: int | None = None,
    progress: Progress = None,
    max_seconds: float | None = None,
) -> Any:
    """Return the hafnian of `reduction(A, rpt)`, at a cost that falls with the repeats.

    Args:
        A: A symmetric matrix. Its diagonal joins two copies of a row.
        rpt: How often each row and column occurs.
        mu: With `loop`, the weight of a copy that stays unmatched. The default is the diagonal.
        glynn: Accepted for The Walrus's sake, without effect.

    The other options are those of `hafnian`.

    >>> hafnian_repeated([[1]], [30])
    6190283353629375
    """
    if (
        threads is None
        and progress is None
        and max_seconds is None
        and precision == "auto"
        and not return_error
    ):
        reply = _core.repeated_hafnian(A, rpt, bool(loop), mu, rtol, atol)
        if reply is not NotImplemented:
            return delivered(reply) if type(reply) is Outcome else reply
    matrix, weights = square_matrix(A, exact=True), None
    try:
        counts = repeat_counts(rpt, len(matrix))
        if loop and mu is not None:
            weights = number_array(mu, exact=True)
            if weights.shape != (len(matrix),):
                raise ValueError("Length of means vector must be the same length as the matrix A.")
            matrix, weights = common_type(matrix, weights)
    except ValueError:
        require_symmetric(matrix, rtol, atol)
        raise
    run = Run(threads, progress, max_seconds, precision)
    if holds_fractions(matrix) or (weights is not None and holds_fractions(weights)):
        return rational_repeated_hafnian(matrix, counts, bool(loop), weights, run, return_error)
    outcome = call_core(
        _core.repeated_hafnian, (matrix, counts, bool(loop), weights, rtol, atol), run
    )
    return delivered(outcome, precision, return_error)


def require_symmetric(matrix: NDArray[Any], rtol: float, atol: float) -> None:
    """The core checks the entries last. The Walrus names their fault before another argument's."""
    if matrix.ndim == 2 and not holds_fractions(matrix):
        arguments = (matrix, [0] * len(matrix), False, None, rtol, atol)
        try:
            call_core(_core.repeated_hafnian, arguments, Run())
        except ValueError as error:
            raise error from None


def loop_hafnian(
    A: ArrayLike,
    D: ArrayLike | None = None,
    reps: ArrayLike | None = None,
    glynn: bool = True,
    **options: Any,
) -> Any:
    """Return the loop hafnian: as the hafnian, but a vertex may stay unmatched.

    Args:
        A: A symmetric matrix, or a stack of them if `D` and `reps` are left out.
        D: The weight of each vertex when it stays unmatched. The default is the diagonal.
        reps: How often each row and column occurs.
        glynn: Accepted for The Walrus's sake, without effect.
        options: The keyword options of `hafnian`.

    >>> loop_hafnian([[0, 2], [2, 0]], [3, 5])
    17
    """
    if D is None and reps is None:
        return hafnian(A, True, **options)
    if reps is None:
        A = square_matrix(A, exact=True)
        reps = [1] * len(A)
    return hafnian_repeated(A, reps, D, True, **options)


def reduction(A: ArrayLike, rpt: ArrayLike) -> NDArray[Any]:
    """Return the matrix, or the vector, in which row and column `i` occur `rpt[i]` times.

    >>> reduction([[1, 2], [2, 3]], [0, 2]).tolist()
    [[3, 3], [3, 3]]
    """
    array = np.asarray(A)
    if array.ndim not in (1, 2) or len(array) != array.shape[-1]:
        raise ValueError(f"Input matrix must be square: its shape is {array.shape}.")
    counts = repeat_counts(rpt, len(array))
    total = sum(counts)
    if total * len(array) + total**2 >= LARGE:
        _core.require_memory(array.itemsize * total * (total + len(array)) ** (array.ndim - 1))
    repeats = np.array(counts, np.intp)
    part = array.repeat(repeats, 0)
    return part if array.ndim == 1 else part.repeat(repeats, 1)
