"""The torontonian."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._core import Outcome
from .._runtime import (
    Precision,
    Progress,
    Run,
    call_core,
    delivered,
    in_floats,
    number_array,
    require_room_in_core,
    square_matrices,
)

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def tor(A: ArrayLike, recursive: bool = True, **options: Any) -> Any:
    """Return the torontonian of a matrix, or of each in a stack of shape (..., 2n, 2n).

    It is the sum, over the sets `S` of modes, of `(-1)^(n - |S|) / sqrt(det(I - A_S))`.

    Args:
        A: A Hermitian matrix with `I - A` positive definite. Mode `k` has rows `k` and `n + k`.
        recursive: Accepted for The Walrus's sake, without effect.
        options: The keyword options of `ltor`.

    Returns:
        A real number, which is of type `complex` if `A` is.

    >>> round(tor([[0, 0.6], [0.6, 0]]), 12)
    0.25
    """
    if not options and (reply := _core.torontonian(A, None)) is not NotImplemented:
        return delivered(reply) if type(reply) is Outcome else reply
    return ltor(A, None, **options)


def ltor(
    A: ArrayLike,
    gamma: ArrayLike | None,
    recursive: bool = True,
    *,
    precision: Precision = "auto",
    return_error: bool = False,
    threads: int | None = None,
    progress: Progress = None,
    max_seconds: float | None = None,
) -> Any:
    """Return the loop torontonian: `tor`, with each term times `exp(γ_S (I - A_S)⁻¹ γ_S* / 2)`.

    Args:
        gamma: One entry for each row of `A`.

    The keyword options are those of `hafnian`.
    """
    if (
        threads is None
        and progress is None
        and max_seconds is None
        and precision == "auto"
        and not return_error
    ):
        reply = _core.torontonian(A, gamma)
        if reply is not NotImplemented:
            return delivered(reply) if type(reply) is Outcome else reply
    run = Run(threads, progress, max_seconds, precision)
    outcome = call_core(_core.torontonian, _in_floats(A, gamma), run)
    return delivered(outcome, precision, return_error)


def _in_floats(A: ArrayLike, gamma: ArrayLike | None) -> tuple[Any, ...]:
    matrices, gammas = square_matrices(A), None
    if gamma is not None:
        gammas = in_floats(number_array(gamma))
        if gammas.shape not in (matrices.shape[:-1], matrices.shape[-1:]):
            if matrices.shape[-1] % 2:
                raise ValueError("The matrix dimension must be even.")
            raise ValueError("gamma must be a vector matching the dimension of A.")
    if matrices.size >= _core.LARGE:
        # The core's working copies of a real matrix are as large as those of a complex one.
        require_room_in_core(np.broadcast_to(0j, matrices.shape))
    return in_floats(matrices), gammas
