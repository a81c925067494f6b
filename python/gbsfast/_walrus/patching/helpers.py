"""The adapter of a function that agrees with The Walrus's as long as its arguments are ordinary."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np
from numpy import ndarray

_NUMBERS = frozenset({bool, int, float, np.float64, np.int64, type(None)})
_REAL = frozenset(map(np.dtype, (np.float64, np.int64)))
_COMPLEX = _REAL | {np.dtype(np.complex128)}


def ordinary(
    function: Callable[..., Any], takes_complex: bool = False, is_of_state: bool = False
) -> Callable[..., Any]:
    """It takes real numbers, lists of them, and plain arrays of doubles or integers.

    With other arguments, NumPy's rules of promotion would decide the original's type of result.
    With `is_of_state` a matrix must be symmetric, or the value would depend on the entries read.
    """
    dtypes = _COMPLEX if takes_complex else _REAL

    @wraps(function)
    def adapter(*arguments: Any) -> Any:
        for argument in arguments:
            kind = type(argument)
            if kind is ndarray:
                if argument.dtype not in dtypes or not argument.size or not argument.ndim:
                    return NotImplemented
                if is_of_state and argument.ndim > 1 and not is_symmetric(argument):
                    return NotImplemented
            elif kind not in _NUMBERS and argument is not np.float64 and not _is_list(argument):
                return NotImplemented
        return function(*arguments)

    return adapter


def is_symmetric(matrix: Any) -> bool:
    return matrix.tobytes() == matrix.tobytes("F") or bool(
        abs(matrix - matrix.T).max() <= 1e-10 * abs(matrix).max()
    )


def _is_list(items: Any) -> bool:
    if type(items) is dict:
        return _is_list([*items, *items.values()])
    return type(items) in (list, tuple, range) and bool(items) and {*map(type, items)} <= _NUMBERS
