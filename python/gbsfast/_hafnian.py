"""The hafnian of a matrix."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

from . import _core
from ._arrays import square_matrix
from ._run import Progress, call_core, require_choice, warn_imprecise

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def hafnian(
    A: ArrayLike,
    loop: bool = False,
    rtol: float = 1e-05,
    atol: float = 1e-08,
    *,
    precision: Literal["auto", "double"] = "auto",
    return_error: bool = False,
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
        precision: "auto" repeats the sum in wider arithmetic when its estimated relative error
            is above 1e-10. "double" never does.
        return_error: Return the pair (hafnian, estimated relative error).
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
    arguments = (square_matrix(A), bool(loop), rtol, atol, precision == "auto")
    value, error = call_core(_core.hafnian, arguments, threads, progress, max_seconds)
    if error > _core.TARGET_ERROR:
        warn_imprecise(value, error, precision)
    return (value, error) if return_error else value
