"""Turns whatever holds a matrix into an array that the core can read."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

import numpy as np

from .. import _core
from .._core import LARGE
from .limits import require_dense_size
from .supervision import interruptibly

if TYPE_CHECKING:
    from numpy.typing import NDArray

P = ParamSpec("P")
T = TypeVar("T")

_NOT_SQUARE = "Input matrix must be square"
_READY = frozenset(np.dtype(name) for name in ("float64", "complex128", "int64"))
# What the core takes, in bytes: for an entry of the matrix that it works on, and for a result.
_WORKING_BYTES = {"f": 48, "c": 96, "i": 104, "O": 160}
RESULT_BYTES = 112
_SHORT = 128


def square_matrices(
    matrix: Any, shape_fault: str = _NOT_SQUARE, exact: bool = False
) -> NDArray[Any]:
    """Return an array of shape (..., n, n), with the entries of `number_array`."""
    if type(matrix) is not np.ndarray or matrix.dtype not in _READY or not matrix.flags.carray:
        matrix = number_array(matrix, exact)
    shape = matrix.shape
    if len(shape) < 2 or shape[-2] != shape[-1]:
        if shape == (0,):
            return np.empty((0, 0), np.int64)
        raise ValueError(f"{shape_fault}. Its shape is {shape}.")
    if len(shape) > 2 or matrix.size >= LARGE:
        require_dense_size(shape[-1])
        require_room_in_core(matrix)
    return matrix


def require_room_in_core(matrices: NDArray[Any]) -> None:
    count, kind = math.prod(matrices.shape[:-2]), matrices.dtype.kind
    copy = matrices.size * (64 if kind == "O" else matrices.itemsize)
    if copy + RESULT_BYTES * count >= LARGE:
        at_once = min(count, _core.thread_count()) * math.prod(matrices.shape[-2:])
        _core.require_memory(copy + RESULT_BYTES * count + _WORKING_BYTES[kind] * at_once)


def dense_work(
    size: int, copies: float, work: Callable[P, T], *arguments: P.args, **options: P.kwargs
) -> T:
    """Call `work`, which holds up to `copies` real matrices of `size` rows at a time."""
    if size * size >= LARGE:
        _core.require_memory(8 * copies * size * size)
    return interruptibly(size * size, work, *arguments, **options)


def square_matrix(values: Any, shape_fault: str = _NOT_SQUARE, exact: bool = False) -> NDArray[Any]:
    matrix = square_matrices(values, shape_fault, exact)
    if matrix.ndim > 2:
        raise ValueError(f"{shape_fault}, and not a stack: its shape is {matrix.shape}.")
    return matrix


def common_type(*arrays: NDArray[Any]) -> list[NDArray[Any]]:
    """Make all the arrays complex, real or of Python integers if one is."""
    for kind, dtype in (("c", np.complex128), ("f", np.float64)):
        if any(array.dtype.kind == kind for array in arrays):
            return [to_double(array, dtype) for array in arrays]
    is_big = any(array.dtype.kind == "O" for array in arrays)
    return [array.astype(object) if is_big else array for array in arrays]


def whole_numbers(values: Any, name: str) -> NDArray[np.int64]:
    fault = ValueError(f"{name} must contain non-negative integers.")
    array = _even_rows(values, name)
    _require_room_to_convert(array)
    if array.dtype.kind not in "biuf" or not np.all((array >= 0) & (array < 2.0**62)):
        raise fault
    whole = array.astype(np.int64)
    if array.dtype.kind == "f" and np.any(whole != array):
        raise fault
    return whole


def whole_list(values: Any) -> list[int] | None:
    """`whole_numbers` for a short row of integers, in a fifth of the time. None for all else."""
    if type(values) is np.ndarray and values.ndim == 1 and len(values) <= _SHORT:
        values = values.tolist()
    elif type(values) not in (list, tuple):
        return None
    for value in values:
        if type(value) is not int or not 0 <= value < 2**61:
            return None
    return list(values)


def repeat_counts(values: Any, length: int, name: str = "rpt") -> list[int]:
    if (listed := whole_list(values)) is not None and len(listed) == length:
        return listed
    subject = f"the {name} argument"
    counts = _even_rows(values, subject)
    if counts.shape != (length,):
        raise ValueError(
            f"{subject} must be 1-dimensional sequence of length len(A): "
            f"its shape is {counts.shape}, not ({length},)."
        )
    return whole_numbers(counts, subject).tolist()


def row_and_column_counts(shape: tuple[int, ...], rpt: Any, columns: Any) -> list[list[int]]:
    if len(shape) < 2:
        raise ValueError(f"Input matrix must have rows and columns: its shape is {shape}.")
    rows = repeat_counts(rpt, shape[-2])
    return [rows, rows if columns is None else repeat_counts(columns, shape[-1], "columns")]


def _even_rows(values: Any, name: str) -> NDArray[Any]:
    try:
        return np.asarray(list(values) if isinstance(values, Iterator) else values)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths.") from None


def float_matrix(values: Any, shape_fault: str) -> NDArray[Any]:
    """Return a square array of float64 or complex128."""
    return in_floats(square_matrix(values, shape_fault))


def in_floats(array: NDArray[Any]) -> NDArray[Any]:
    return array if array.dtype.kind in "fc" else to_double(array, np.float64)


def principal_submatrix(matrix: Any, rows: list[int]) -> Any:
    """The rows and columns with these numbers. A sparse matrix stays sparse."""
    matrix = matrix.tocsr() if hasattr(matrix, "tocsr") else square_matrix(matrix, exact=True)
    for row in rows:
        if not isinstance(row, numbers.Integral) or not 0 <= row < min(matrix.shape):
            raise ValueError(f"A matrix of shape {matrix.shape} has no row {row!r}.")
    return matrix[rows][:, rows]


def number_array(values: Any, exact: bool = False) -> NDArray[Any]:
    """Return an aligned array of float64, complex128, int64 or Python integers, of any shape.

    With `exact`, rational numbers that are not all integers become `Fraction`s, and not floats.
    """
    if hasattr(values, "toarray"):
        require_dense_size(max(values.shape))
        _core.require_memory(16 * math.prod(values.shape))
        values = values.toarray()
    if hasattr(values, "mask") and np.ma.is_masked(values):
        raise ValueError("Input matrix must not contain masked entries.")
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError("Input matrix must be square, but its rows differ in length.") from None
    if array.ndim == 0:
        raise TypeError(
            f"Input matrix must be a NumPy array or nested lists, not {type(values).__name__}."
        )
    require_dense_size(math.isqrt(math.prod(array.shape[-2:])))
    _require_room_to_convert(array)
    kind = array.dtype.kind
    if kind == "O" or (kind == "f" and isinstance(values, (list, tuple))):
        # NumPy would round a list that mixes negative integers with ones above 2**63.
        return _from_objects(np.asarray(values, dtype=object), exact)
    if kind == "u" and array.size and array.max() > np.iinfo(np.int64).max:
        return array.astype(object)
    if kind in "biu":
        return array.astype(np.int64)
    if kind in "fc":
        return to_double(array, np.float64 if kind == "f" else np.complex128)
    raise TypeError(f"Input matrix must hold numbers, not {array.dtype.type.__name__}.")


def holds_fractions(array: NDArray[Any]) -> bool:
    """For a result of `number_array`, whose entries are all of one type."""
    return array.dtype.hasobject and array.size > 0 and type(array.flat[0]) is not int


def _require_room_to_convert(array: NDArray[Any]) -> None:
    # A broadcast or memory-mapped array can be far larger than the memory that it takes.
    if array.size >= LARGE:
        _core.require_memory(array.size * (max(array.itemsize, 8) + 3))


def _from_objects(array: NDArray[Any], exact: bool) -> NDArray[Any]:
    types = set(map(type, array.flat))
    for kind in types:
        if not issubclass(kind, (numbers.Number, np.bool_)):
            raise TypeError(f"Input matrix must hold numbers, not {kind.__name__}.")
    if all(issubclass(kind, (numbers.Integral, np.bool_)) for kind in types):
        return np.array([int(entry) for entry in array.flat], dtype=object).reshape(array.shape)
    if exact and all(issubclass(kind, (numbers.Rational, np.bool_)) for kind in types):
        return _as_fractions(array)
    is_complex = any(issubclass(kind, (complex, np.complexfloating)) for kind in types)
    return to_double(array, np.complex128 if is_complex else np.float64)


def _as_fractions(array: NDArray[Any]) -> NDArray[Any]:
    from fractions import Fraction

    zero = Fraction(0)

    def converted(entry: Any) -> Fraction:
        if not entry:
            return zero
        if isinstance(entry, np.bool_):
            return Fraction(1)
        # A Fraction may hold NumPy's integers, which would wrap around.
        return Fraction(int(entry.numerator), int(entry.denominator))

    return np.array([converted(entry) for entry in array.flat], dtype=object).reshape(array.shape)


def to_double(array: NDArray[Any], dtype: type) -> NDArray[Any]:
    if array.dtype == dtype or array.dtype == np.float64:
        if array.size >= LARGE:
            _core.require_memory(array.size * np.dtype(dtype).itemsize)
        return array.astype(dtype, order="C")
    out_of_range = ValueError("Input matrix has an entry outside the range of double precision.")
    if array.size >= LARGE:
        _core.require_memory(32 * array.size)
    try:
        with np.errstate(over="ignore", under="ignore"):
            double: NDArray[Any] = array.astype(dtype)
    except OverflowError:
        raise out_of_range from None
    suspect = np.isinf(double) | (np.abs(double) < np.finfo(np.float64).tiny)
    if np.any(double[suspect] != array[suspect]):
        raise out_of_range
    return double
