"""Loop hafnians that differ in the repeats of the last row."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._fock import Axis, Wanted, cutoff_axes, polynomials
from .._runtime import Run, natural_number, number_array, square_matrix, whole_list, whole_numbers

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from .._hints import SumOptions, Unpack


def loop_hafnian_batch(
    A: ArrayLike,
    D: ArrayLike,
    fixed_reps: ArrayLike,
    N_cutoff: int,
    glynn: bool = True,
    **options: Unpack[SumOptions],
) -> NDArray[np.complex128]:
    """Return `loop_hafnian(A, D, [*fixed_reps, n])` for each `n` up to and with `N_cutoff`.

    `glynn` has no effect. The options and the error are those of `hermite_multidimensional`.

    >>> loop_hafnian_batch([[0, 1], [1, 0]], [0, 2], [1], 3).real.tolist()
    [0.0, 1.0, 4.0, 12.0]
    """
    return _batch(A, D, 1, fixed_reps, N_cutoff, Run(**options))


def loop_hafnian_batch_gamma(
    A: ArrayLike,
    D: ArrayLike,
    fixed_reps: ArrayLike,
    N_cutoff: int,
    glynn: bool = True,
    **options: Unpack[SumOptions],
) -> NDArray[np.complex128]:
    """Return a row of `loop_hafnian_batch` for each row of `D`."""
    return _batch(A, D, 2, fixed_reps, N_cutoff, Run(**options))


def _batch(
    A: ArrayLike, D: ArrayLike, dimensions: int, fixed_reps: ArrayLike, most: int, run: Run
) -> NDArray[np.complex128]:
    matrix, loops = square_matrix(A), number_array(D)
    size, counts = len(matrix), whole_list(fixed_reps)
    given = whole_numbers(fixed_reps, "fixed_reps") if counts is None else np.array(counts)
    if loops.ndim != dimensions or loops.shape[-1] != size:
        kind = "a vector" if dimensions == 1 else "a matrix with rows"
        raise ValueError(f"D must be {kind} of length {size}, but its shape is {loops.shape}.")
    if given.shape != (size - 1,):
        raise ValueError(
            f"fixed_reps needs a number for each but the last of the {size} rows of A: "
            f"got shape {given.shape}."
        )
    axes = [Axis(True, count) for count in given.tolist()]
    axes += cutoff_axes(natural_number("N_cutoff", most) + 1, 1, "N_cutoff")
    batch = polynomials(matrix, loops, Wanted(axes, "hafnians"), run)
    return batch.astype(np.complex128, copy=False)
