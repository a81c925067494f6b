"""The derivatives of the matrix functions, for NumPy."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._runtime import (
    Run,
    common_type,
    in_floats,
    number_array,
    repeat_counts,
    row_and_column_counts,
    square_matrices,
)
from .passes import Work, hafnian_pass, permanent_pass, torontonian_pass, with_error

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from .._hints import SumOptions, Unpack


def hafnian_repeated_grad(
    A: ArrayLike,
    rpt: ArrayLike,
    mu: ArrayLike | None = None,
    loop: bool = False,
    rtol: float = 1e-05,
    atol: float = 1e-08,
    *,
    return_error: bool = False,
    **options: Unpack[SumOptions],
) -> Any:
    """Return the derivatives of `hafnian_repeated`, for a matrix or for each in a stack.

    As in `hafnian_grad`, entry `[i, j]` is by the weight that `A[i, j]` and `A[j, i]` share. With
    `loop` and `mu`, the result is the pair (by `A`, by `mu`). The options are those of `perm_grad`.

    >>> hafnian_repeated_grad([[0, 2], [2, 0]], [3, 3]).tolist()
    [[0.0, 72.0], [72.0, 0.0]]
    """
    matrices = in_floats(square_matrices(A))
    counts, loops = repeat_counts(rpt, matrices.shape[-1]), None
    if loop and mu is not None:
        matrices, loops = common_type(matrices, number_array(mu))
        if loops.shape not in (matrices.shape[:-1], matrices.shape[-1:]):
            raise ValueError("Length of means vector must be the same length as the matrix A.")
        loops = np.broadcast_to(loops, matrices.shape[:-1])
    elif loop:
        loops = matrices.diagonal(axis1=-2, axis2=-1)
    found = hafnian_pass(matrices, counts, loops, (rtol, atol), Work(Run(**options)))
    if loop and mu is not None:
        return with_error(found[:2], found.errors, return_error)
    np.einsum("...ii->...i", found.by_matrix)[...] += found.by_vector
    return with_error(found.by_matrix, found.errors, return_error)


def perm_grad(A: ArrayLike, *, return_error: bool = False, **options: Unpack[SumOptions]) -> Any:
    """Return the permanent's derivative by each entry, for a matrix or for each in a stack.

    Entry `[i, j]` is the permanent without row `i` and column `j`. The result holds floats, and its
    error is below 1e-10 of its largest entry, or comes with a `PrecisionWarning`.

    Args:
        return_error: Return the pair (gradient, estimated error as a share of its largest entry).
        options: `precision`, `threads`, `progress` and `max_seconds`, as for `hafnian`.

    >>> perm_grad([[1, 2], [3, 4]]).tolist()
    [[4.0, 3.0], [2.0, 1.0]]
    """
    matrices = square_matrices(A)
    once = [1] * matrices.shape[-1]
    return permanent_repeated_grad(matrices, once, return_error=return_error, **options)


def permanent_repeated_grad(
    A: ArrayLike,
    rpt: ArrayLike,
    *,
    columns: ArrayLike | None = None,
    return_error: bool = False,
    **options: Unpack[SumOptions],
) -> Any:
    """Return the derivative of `permanent_repeated` by each entry, with `perm_grad`'s options.

    >>> permanent_repeated_grad([[1, 2]], [3], columns=[1, 2]).tolist()
    [[24.0, 24.0]]
    """
    matrices = in_floats(square_matrices(A) if columns is None else number_array(A))
    rows, others = row_and_column_counts(matrices.shape, rpt, columns)
    found = permanent_pass(matrices, rows, others, Work(Run(**options)))
    return with_error(found.by_matrix, found.errors, return_error)


def tor_grad(A: ArrayLike, *, return_error: bool = False, **options: Unpack[SumOptions]) -> Any:
    """Return the Hermitian `D` with which `tor` changes by `(D * dA).sum()`.

    It takes stacks, and the options of `perm_grad`.

    >>> tor_grad([[0, 0.6], [0.6, 0]]).round(12).tolist()
    [[0.9765625, 0.5859375], [0.5859375, 0.9765625]]
    """
    found = torontonian_pass(in_floats(square_matrices(A)), Work(Run(**options)))
    return with_error(found.by_matrix, found.errors, return_error)
