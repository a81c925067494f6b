"""The permanent."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .. import _core
from .._core import Outcome
from .._runtime import (
    Precision,
    Progress,
    Run,
    call_core,
    delivered,
    holds_fractions,
    number_array,
    require_choice,
    require_room_in_core,
    row_and_column_counts,
    square_matrices,
)
from .rational import rational_permanent, rational_repeated_permanent

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def perm(
    A: ArrayLike,
    method: str = "bbfg",
    *,
    precision: Precision = "auto",
    return_error: bool = False,
    threads: int | None = None,
    progress: Progress = None,
    max_seconds: float | None = None,
) -> Any:
    """Return the permanent of a square matrix, or of each in a stack of shape (..., n, n).

    Args:
        method: "bbfg" or "glynn" is Glynn's formula, or a graph method if the matrix has many
            zeros or equal entries. "ryser" is Ryser's formula, which is slower.

    The other options and the type of the result are those of `hafnian`.

    >>> perm([[1, 2], [3, 4]])
    10
    """
    if (
        (method == "bbfg" or method == "glynn")
        and threads is None
        and progress is None
        and max_seconds is None
        and precision == "auto"
        and not return_error
    ):
        reply = _core.permanent(A, False)
        if reply is not NotImplemented:
            return delivered(reply) if type(reply) is Outcome else reply
    require_choice("method", method, ("bbfg", "glynn", "ryser"))
    run, A = Run(threads, progress, max_seconds, precision), square_matrices(A, exact=True)
    if holds_fractions(A):
        return rational_permanent(A, method == "ryser", run, return_error)
    outcome = call_core(_core.permanent, (A, method == "ryser"), run)
    return delivered(outcome, precision, return_error)


def permanent_repeated(
    A: ArrayLike,
    rpt: ArrayLike,
    *,
    columns: ArrayLike | None = None,
    precision: Precision = "auto",
    return_error: bool = False,
    threads: int | None = None,
    progress: Progress = None,
    max_seconds: float | None = None,
) -> Any:
    """Return the permanent of a matrix whose rows repeat, at a cost that falls with the repeats.

    Args:
        A: A square matrix, or with `columns` one of any shape.
        rpt: How often each row occurs.
        columns: How often each column occurs. The default is `rpt`.

    The other options are those of `hafnian`.

    >>> permanent_repeated([[1, 2]], [3], columns=[1, 2])
    24
    """
    if (
        threads is None
        and progress is None
        and max_seconds is None
        and precision == "auto"
        and not return_error
    ):
        reply = _core.repeated_permanent(A, rpt, rpt if columns is None else columns)
        if reply is not NotImplemented:
            return delivered(reply) if type(reply) is Outcome else reply
    matrices = square_matrices(A, exact=True) if columns is None else number_array(A, exact=True)
    rows, others = row_and_column_counts(matrices.shape, rpt, columns)
    require_room_in_core(matrices)
    run = Run(threads, progress, max_seconds, precision)
    if holds_fractions(matrices):
        return rational_repeated_permanent(matrices, rows, others, run, return_error)
    outcome = call_core(_core.repeated_permanent, (matrices, rows, others), run)
    return delivered(outcome, precision, return_error)
