"""Gives a number the type that The Walrus would, unless that would round an integer."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

# Of integers these make integers.
_EXACT_UFUNCS = frozenset({np.absolute, np.floor_divide, np.gcd, np.lcm, np.remainder})


def typed(value: Any, kind: type) -> Any:
    """A stack's array, or a fraction, stays as it is: The Walrus gives neither."""
    found = type(value)
    if found is kind:
        return value
    if found is float:
        return kind(value)
    if found is complex:
        return kind(value if issubclass(kind, (complex, np.complexfloating)) else value.real)
    if found is not int:
        return value
    if kind is float or kind is complex:
        return kind(value) if abs(value) <= 2**53 else large_integer(value, kind)
    if kind is np.bool_:
        return np.bool_(value) if value <= 1 else typed(value, np.int64)
    if kind is np.int64:
        return kind(value) if -(2**63) <= value < 2**63 else large_integer(value, float)
    limits: Any = np.iinfo(kind)
    return kind(value) if limits.min <= value <= limits.max else typed(value, np.int64)


def _staying_large(operation: Any) -> Callable[..., Any]:
    def method(self: LargeInteger, *others: Any) -> Any:
        result = operation(self, *others)
        return large_integer(result, self.kind) if type(result) is int else result

    return method


class LargeInteger(int):
    """An exact integer that NumPy takes for The Walrus's `float` or `complex`.

    NumPy has no logarithm or root of a plain integer beyond 64 bits.
    """

    kind: type

    __abs__, __neg__, __pow__ = map(_staying_large, (int.__abs__, int.__neg__, int.__pow__))
    __add__ = __radd__ = _staying_large(int.__add__)
    __mul__ = __rmul__ = _staying_large(int.__mul__)
    __sub__, __rsub__ = map(_staying_large, (int.__sub__, int.__rsub__))
    __floordiv__, conjugate = map(_staying_large, (int.__floordiv__, int.conjugate))
    conj = conjugate

    @property
    def real(self) -> int:
        return large_integer(int(self), float)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "kind":
            raise AttributeError(name)
        # In an array of objects, a ufunc calls each entry's method of its own name.
        if isinstance(ufunc := vars(np).get(name), np.ufunc):
            return lambda *others: ufunc(self, *others)
        return getattr(_rounded(self), name)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if any(getattr(each, "dtype", None) == np.dtype(object) for each in inputs) or (
            ufunc in _EXACT_UFUNCS and all(isinstance(each, (int, np.integer)) for each in inputs)
        ):
            exact = [np.array(int(each), object) if each is self else each for each in inputs]
            result = getattr(ufunc, method)(*exact, **options)
            kind = float if ufunc is np.absolute else self.kind
            return large_integer(result, kind) if type(result) is int else result
        return getattr(ufunc, method)(*map(_rounded, inputs), **options)

    def __array_function__(
        self, function: Callable[..., Any], _: Any, arguments: Any, options: dict[str, Any]
    ) -> Any:
        options = {name: _rounded(value) for name, value in options.items()}
        return function(*map(_rounded, arguments), **options)

    def __reduce__(self) -> tuple[Any, ...]:
        return large_integer, (int(self), self.kind)


def large_integer(value: int, kind: type) -> LargeInteger:
    number = LargeInteger(value)
    number.kind = kind
    return number


def _rounded(value: Any) -> Any:
    if type(value) in (list, tuple):
        return type(value)(map(_rounded, value))
    if not isinstance(value, LargeInteger):
        return value
    try:
        nearest = float(value)
    except OverflowError:
        nearest = np.inf if value > 0 else -np.inf
    return np.dtype(value.kind).type(nearest)
