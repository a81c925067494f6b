"""The hafnian of a matrix."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _core
from ._arrays import principal_submatrix, square_matrix
from ._run import Progress, Seed, call_core, require_choice, warn_imprecise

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
    precision: Literal["auto", "double"] = "auto",
    return_error: bool = False,
    seed: Seed = None,
    threads: int | None = None,
    progress: Progress = None,
    max_seconds: float | None = None,
) -> Any:
    """Return the hafnian: the sum over perfect matchings of the product of the matched entries.

    Args:
        A: A symmetric matrix. Odd size gives 0, and size 0 gives 1.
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
        An exact `int` for integer or boolean entries, otherwise a `float` or a `complex`.

    Raises:
        ValueError: The matrix is not square, symmetric and finite.
        TooLargeError: The work would take longer than `max_seconds`.

    Warns:
        PrecisionWarning: The estimated relative error is above 1e-10.

    >>> hafnian([[0, 1, 1, 1], [1, 0, 1, 1], [1, 1, 0, 1], [1, 1, 1, 0]])
    3
    """
    if precision != "auto":
        require_choice("precision", precision, ("auto", "double"))
    if method != "auto":
        require_choice("method", method, _METHODS)
    run = (threads, progress, max_seconds)
    if approx:
        from ._counting.matrices import sampled_hafnian

        sampled = sampled_hafnian(A, loop, (rtol, atol), num_samples, seed, run)
        return sampled if return_error else sampled[0]
    if type(A) is not np.ndarray and method == "auto" and hasattr(A, "tocoo"):
        from ._counting.matrices import sparse_hafnian

        value, error = sparse_hafnian(A, loop, (rtol, atol), run)
    else:
        options = (bool(loop), (rtol, atol), method == "auto", precision == "auto")
        value, error = call_core(_core.hafnian, (square_matrix(A), *options), *run)
    if error > _core.TARGET_ERROR:
        warn_imprecise(value, error, precision)
    return (value, error) if return_error else value


def hafnian_sparse(
    A: ArrayLike, D: Iterable[int] | None = None, loop: bool = False, **options: Any
) -> Any:
    """Return the hafnian of a sparse matrix, or of its rows and columns in the set `D`.

    It is `hafnian`, which finds sparsity by itself, and takes the same keyword options.

    >>> hafnian_sparse([[0, 2, 0], [2, 0, 3], [0, 3, 0]], D={1, 2})
    3
    """
    return hafnian(A if D is None else principal_submatrix(A, sorted(set(D))), loop, **options)


def hafnian_banded(
    A: ArrayLike, loop: bool = False, rtol: float = 1e-05, atol: float = 1e-08, **options: Any
) -> Any:
    """Return the hafnian of a banded matrix.

    It is `hafnian`, which finds the band in any order of the rows, and takes the same keyword
    options.
    """
    return hafnian(A, loop, rtol, atol, **options)
