"""Multidimensional Hermite polynomials, which are the loop hafnians of a matrix for all repeats."""

from __future__ import annotations

import math
import numbers
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._matrices import require_symmetric
from .._runtime import (
    Precision,
    Progress,
    Run,
    call_core,
    in_floats,
    number_array,
    square_matrices,
    square_matrix,
    to_double,
)
from .tensors import Wanted, cutoff_axes, empty, filled

if TYPE_CHECKING:
    from collections.abc import Iterable

    from numpy.typing import ArrayLike, DTypeLike, NDArray

    from .._hints import SumOptions, Unpack

# The types of arrays and of numbers that a real or a complex tensor can hold.
_WITHIN = {
    "d": ("d", (int, float, np.float64)),
    "D": ("dD", (int, float, complex, np.float64, np.complex128)),
}
_MISMATCH = "The matrix R and vector y have incompatible dimensions"


def hermite_multidimensional(
    R: ArrayLike,
    cutoff: int | Iterable[int],
    y: ArrayLike | None = None,
    C: complex = 1,
    renorm: bool = False,
    make_tensor: bool = True,
    modified: bool = False,
    rtol: float = 1e-05,
    atol: float = 1e-08,
    *,
    precision: Precision = "auto",
    threads: int | None = None,
    progress: Progress = None,
    max_seconds: float | None = None,
) -> NDArray[Any]:
    """Return the array `H[k]` with `C exp(x·Ry - x·Rx / 2) = Σ H[k] x^k / k!`.

    Its error is below 1e-12 of its largest entry, or comes with a `PrecisionWarning`.

    Args:
        R: A symmetric matrix, or a stack of them. The stack's axes come first in the result.
        cutoff: Every index stays below this: one number, or one for each row.
        y: A vector, or a stack of them. The default is 0.
        C: The first entry.
        renorm: Divide each entry by `√k!`.
        make_tensor: Give each index an axis. Otherwise they share one.
        modified: Use `y` in place of `Ry`.

    The other options are those of `hafnian`.

    >>> hermite_multidimensional([[2]], 5, [1]).tolist()
    [1.0, 2.0, 2.0, -4.0, -20.0]
    """
    run = Run(threads, progress, max_seconds, precision)
    return _tensor(R, cutoff, y, renorm, make_tensor, run, C, bool(modified), (rtol, atol))


def hafnian_batched(
    A: ArrayLike,
    cutoff: int | Iterable[int],
    mu: ArrayLike | None = None,
    rtol: float = 1e-05,
    atol: float = 1e-08,
    renorm: bool = False,
    make_tensor: bool = True,
    **options: Unpack[SumOptions],
) -> NDArray[Any]:
    """Return `hafnian_repeated(A, k, mu, loop=mu is not None)` for every `k` below `cutoff`.

    The other arguments and the error are those of `hermite_multidimensional`.

    >>> hafnian_batched([[0, 1], [1, 0]], 4).diagonal().tolist()
    [1.0, 1.0, 2.0, 6.0]
    """
    return _tensor(A, cutoff, mu, renorm, make_tensor, Run(**options), 1, None, (rtol, atol))


def interferometer(
    R: ArrayLike,
    cutoff: int | Iterable[int],
    C: complex = 1,
    renorm: bool = True,
    make_tensor: bool = True,
    rtol: float = 1e-05,
    atol: float = 1e-08,
    **options: Unpack[SumOptions],
) -> NDArray[Any]:
    """Return the Fock matrix of the interferometer `U`, given `R = -[[0, U], [Uᵀ, 0]]`.

    It is `hermite_multidimensional` without `y`, where the two diagonal blocks of `R` count as 0.

    >>> interferometer([[0, 1], [1, 0]], 3).round(12).diagonal().tolist()
    [1.0, -1.0, 1.0]
    """
    matrices = square_matrices(R).copy()
    half = matrices.shape[-1] // 2
    matrices[..., :half, :half] = matrices[..., half:, half:] = 0
    return hermite_multidimensional(
        matrices, cutoff, None, C, renorm, make_tensor, True, rtol, atol, **options
    )


def grad_hermite_multidimensional(
    G: ArrayLike,
    R: ArrayLike,
    y: ArrayLike,
    C: complex = 1,
    renorm: bool = True,
    dtype: DTypeLike | None = None,
) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """Return the derivatives of the tensor `G` by `C`, by `R` and by `y`.

    `G` is `hermite_multidimensional(R, cutoff, y, C, renorm, modified=True)`. The axes of `R` and
    of `y` come last. `R` counts as its upper triangle, so the derivatives below that are 0.

    >>> G = hermite_multidimensional([[1]], 4, [2], modified=True)
    >>> grad_hermite_multidimensional(G, [[1]], [2], renorm=False)[2].ravel().tolist()
    [0.0, 1.0, 4.0, 9.0]
    """
    if _need_no_converting(G, R, y, C, dtype):
        brief = _core.brief_hermite_derivatives(G, bool(renorm))
        if brief is not NotImplemented:
            return np.divide(G, C), brief[0], brief[1]
    matrix, vector, tensor = square_matrix(R), _vectors(y), in_floats(number_array(G))
    size, first = len(matrix), _number(C)
    if vector.shape != (size,):
        raise ValueError(f"{_MISMATCH} ({matrix.shape} vs {vector.shape}).")
    if tensor.ndim != size:
        raise ValueError(
            f"G must have an axis for each of the {size} rows of R: got {tensor.shape}."
        )
    kind = _common_type(first, matrix, vector, tensor)
    if dtype is not None and not np.can_cast(kind, dtype, "same_kind"):
        raise TypeError(
            f"dtype {np.dtype(dtype)} cannot hold derivatives of type {np.dtype(kind)}."
        )
    by_matrix = empty((*tensor.shape, size, size), kind, copies=2 if size > 2 else 6)
    by_vector, tensor = empty((*tensor.shape, size), kind), tensor.astype(kind, copy=False)
    call_core(_core.fock_derivatives, (tensor, bool(renorm), by_vector, by_matrix), Run())
    by_first = (
        tensor / first
        if first
        else hermite_multidimensional(matrix, tensor.shape, vector, 1, renorm, modified=True)
    )
    np.subtract(0.0, by_matrix, out=by_matrix)
    a, b, c = (part.astype(dtype or kind, copy=False) for part in (by_first, by_matrix, by_vector))
    return a, b, c


def _need_no_converting(G: Any, R: Any, y: Any, C: Any, dtype: Any) -> bool:
    """Whether the arguments fit each other, and the derivatives have the type of `G`."""
    if not (
        type(G) is type(R) is type(y) is np.ndarray and R.shape == 2 * y.shape == (G.ndim,) * 2
    ):
        return False
    allowed, scalars = _WITHIN.get(G.dtype.char, ("", ()))
    is_typed = R.dtype.char in allowed and y.dtype.char in allowed and type(C) in scalars
    return is_typed and C != 0 and (dtype is None or dtype == G.dtype)


def polynomials(
    matrices: NDArray[Any],
    vectors: ArrayLike | None,
    wanted: Wanted,
    run: Run,
    first: complex = 1,
    modified: bool | None = None,
    tolerance: tuple[float, float] = (1e-05, 1e-08),
) -> NDArray[Any]:
    """The loop hafnians of stacks that broadcast, or with `modified` Hermite's polynomials."""
    size, stack, first = matrices.shape[-1], matrices.shape[:-2], _number(first)
    loops = np.zeros((*stack, size)) if vectors is None else _vectors(vectors)
    if not stack and loops.shape[1:] == (size,) and loops.size * size < _core.LARGE:
        # Broadcasting would take longer than a small tensor.
        stack, matrices = loops.shape[:1], matrices[None].repeat(len(loops), 0)
    if loops.shape != (*stack, size):
        stack = _common_stack(matrices.shape, loops.shape)
        matrices = np.broadcast_to(matrices, (*stack, size, size))
        loops = np.broadcast_to(loops, (*stack, size))
    count, dtype = math.prod(stack), _common_type(first, matrices, loops)
    if stack:
        # Two complex copies, and what the core holds for each result.
        _core.require_memory(32 * (matrices.size + loops.size) + 100 * count)
    arguments = (
        to_double(matrices, np.complex128).reshape(count, size, size),
        to_double(loops, np.complex128).reshape(count, size),
        first,
        modified,
        tolerance,
    )
    return filled(_core.fock_polynomials, arguments, wanted, run, dtype, stack)


def _common_stack(matrices: tuple[int, ...], vectors: tuple[int, ...]) -> tuple[int, ...]:
    if matrices[-1] == vectors[-1]:
        with suppress(ValueError):
            return np.broadcast_shapes(matrices[:-2], vectors[:-1])
    raise ValueError(f"{_MISMATCH} ({matrices} vs {vectors}).")


def _tensor(
    values: ArrayLike,
    cutoff: Any,
    vectors: ArrayLike | None,
    renorm: bool,
    make_tensor: bool,
    run: Run,
    first: complex,
    modified: bool | None,
    tolerance: tuple[float, float],
) -> NDArray[Any]:
    matrices = square_matrices(values)
    try:
        wanted = Wanted(cutoff_axes(cutoff, matrices.shape[-1]), "fock" if renorm else "hafnians")
        tensor = polynomials(matrices, vectors, wanted, run, first, modified, tolerance)
    except ValueError:
        # Of two faults, The Walrus names the matrix's and then the vector's.
        require_symmetric(matrices, *tolerance)
        if vectors is not None:
            _common_stack(matrices.shape, _vectors(vectors).shape)
        raise
    return tensor if make_tensor else _flattened(tensor, wanted)


def _flattened(tensor: NDArray[Any], wanted: Wanted) -> NDArray[Any]:
    size = math.prod(axis.value for axis in wanted.axes)
    return tensor.reshape(*tensor.shape[: tensor.ndim - len(wanted.axes)], size)


def _vectors(values: Any) -> NDArray[Any]:
    if type(values) is np.ndarray and values.ndim == 1 and values.dtype.char in "dD":
        return values
    return number_array([values] if np.isscalar(values) else values)


def _number(value: Any) -> complex:
    if type(value) is int:
        return float(value)
    if getattr(value, "shape", None) == ():
        value = np.asarray(value).item()
    if not isinstance(value, numbers.Complex):
        raise TypeError(f"C must be a number, not {value!r}.")
    return float(value) if isinstance(value, numbers.Real) else complex(value)


def _common_type(first: complex, *arrays: NDArray[Any]) -> type:
    is_complex = type(first) is complex or "c" in [array.dtype.kind for array in arrays]
    return np.complex128 if is_complex else np.float64
