"""The hafnian of a matrix."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy import ndarray

from .. import _core
from .._core import Outcome
from .._runtime import (
    RESULT_BYTES,
    Precision,
    Progress,
    Run,
    Seed,
    call_core,
    delivered,
    holds_fractions,
    principal_submatrix,
    require_choice,
    square_matrices,
    square_matrix,
    warn_input,
)
from .rational import rational_gradient, rational_hafnian
from .sampled import sampled_hafnian
from .sparse import Tolerance, sparse_hafnian

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

# The Walrus's three algorithms all mean the dense kernel here.
_METHODS = ("auto", "dense", "glynn", "inclexcl", "recursive")


def hafnian(
    A: ArrayLike,
    loop: bool = False,
    rtol: float = 1e-05,
    atol: float = 1e-08,
    approx: bool = False,
    num_samples: int = 1000,
    method: str = "auto",
    *,
    precision: Precision = "auto",
    return_error: bool = False,
    seed: Seed = None,
    threads: int | None = None,
    progress: Progress = None,
    max_seconds: float | None = None,
) -> Any:
    """Return the hafnian: the sum over perfect matchings of the product of the matched entries.

    Args:
        A: A symmetric matrix, or a stack of them with the shape (..., n, n). Odd size gives 0,
            and size 0 gives 1.
        loop: Let a vertex stay unmatched, with its diagonal entry as the weight.
        rtol: How far mirrored floating-point entries may differ, relative to their size.
        atol: How far they may differ on top of that. It is scaled down by the largest entry
            if that is below 1.
        approx: Estimate the hafnian of a matrix without negative entries, by sampling.
        num_samples: The number of samples for `approx`.
        method: "auto" uses zeros and equal entries as `count_perfect_matchings` does. "dense"
            does not, and The Walrus's "glynn", "inclexcl" and "recursive" mean the same.
        precision: "auto" repeats the sum in wider arithmetic when its estimated relative error
            is above 1e-10. "double" never does.
        return_error: Return the pair (hafnian, estimated relative error).
        seed: Makes `approx` repeatable.
        threads: The most threads to use. The result does not depend on it.
        progress: True for a progress bar, or a function that is given the share done.
        max_seconds: Refuse work that is expected to take longer. The default is a day.

    Returns:
        An exact `int` for integer or boolean entries, an exact `Fraction` if some are fractions,
        and otherwise a `float` or a `complex`. A stack gives an array, which holds Python's
        numbers for fractions, or if int64 is too small.

    Raises:
        ValueError: The matrix is not square, symmetric and finite.
        TooLargeError: The work would take longer than `max_seconds`.

    Warns:
        PrecisionWarning: The estimated relative error is above 1e-10.

    >>> hafnian([[0, 1, 1, 1], [1, 0, 1, 1], [1, 1, 0, 1], [1, 1, 1, 0]])
    3
    """
    if method != "auto":
        require_choice("method", method, _METHODS)
    loop, structured = bool(loop), method == "auto"
    if approx or (type(A) is not ndarray and structured and hasattr(A, "tocoo")):
        tolerance, run = Tolerance(rtol, atol), Run(threads, progress, max_seconds, precision)
        if approx:
            result = sampled_hafnian(A, loop, tolerance, num_samples, seed, run)
        else:
            result = sparse_hafnian(A, loop, tolerance, run)
        return result if return_error else result[0]
    if (
        threads is None
        and progress is None
        and max_seconds is None
        and precision == "auto"
        and not return_error
    ):
        reply = _core.hafnian(A, loop, rtol, atol, structured)
        if reply is not NotImplemented:
            return delivered(reply) if type(reply) is Outcome else reply
    run, A = Run(threads, progress, max_seconds, precision), square_matrices(A, exact=True)
    if holds_fractions(A):
        return rational_hafnian(A, loop, structured, run, return_error)
    outcome = call_core(_core.hafnian, (A, loop, rtol, atol, structured), run)
    return delivered(outcome, precision, return_error)


def hafnian_grad(
    A: ArrayLike,
    loop: bool = False,
    *,
    rtol: float = 1e-05,
    atol: float = 1e-08,
    precision: Precision = "auto",
    return_error: bool = False,
    threads: int | None = None,
    progress: Progress = None,
    max_seconds: float | None = None,
) -> Any:
    """Return the matrix of the hafnian's derivatives by the weight of each edge.

    Entry `[i, j]` is the hafnian without vertices `i` and `j`. The diagonal is 0, or with `loop`
    the derivative by that vertex's loop. All together take a few times as long as one hafnian.
    The options are those of `hafnian`, and its precision holds for each entry.

    >>> hafnian_grad([[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]])[0].tolist()
    [0, 6, 5, 4]
    """
    matrix, run = square_matrix(A, exact=True), Run(threads, progress, max_seconds, precision)
    _core.require_memory(RESULT_BYTES * matrix.size)
    if holds_fractions(matrix):
        return rational_gradient(matrix, bool(loop), run, return_error)
    outcome = call_core(_core.hafnian_gradient, (matrix, bool(loop), rtol, atol), run)
    return delivered(outcome, precision, return_error)


def hafnian_sparse(
    A: ArrayLike, D: Iterable[int] | None = None, loop: bool = False, **options: Any
) -> Any:
    """Return the hafnian of a sparse matrix, or of its rows and columns in the set `D`.

    It is `hafnian`, which finds sparsity by itself, and takes the same keyword options. A matrix
    that is not symmetric is read as in The Walrus, with an `InputWarning`: an entry below the
    diagonal counts where its mirror image is not 0, so a triangular matrix has only its loops.

    >>> hafnian_sparse([[0, 2, 0], [2, 0, 3], [0, 3, 0]], D={1, 2})
    3
    """
    matrix = A if D is None else principal_submatrix(A, sorted(set(D)))
    try:
        return hafnian(matrix, loop, **options)
    except ValueError as error:
        if not is_asymmetry(error) or np.ndim(matrix) != 2:
            raise
    given = square_matrix(matrix, exact=True)
    lower = np.tril(given) * (given.T != 0)
    warn_input(
        "The input matrix is not symmetric: an entry below the diagonal was counted only where its "
        "mirror image is not 0. For a triangular matrix, pass A + A.T."
    )
    return hafnian(lower + np.tril(lower, -1).T, loop, **options)


def is_asymmetry(error: ValueError) -> bool:
    return "must be symmetric" in str(error)


def hafnian_banded(
    A: ArrayLike, loop: bool = False, rtol: float = 1e-05, atol: float = 1e-08, **options: Any
) -> Any:
    """Return the hafnian of a banded matrix.

    It is `hafnian`, which finds the band in any order of the rows, and takes the same keyword
    options.
    """
    return hafnian(A, loop, rtol, atol, **options)
