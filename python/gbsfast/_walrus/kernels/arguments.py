"""Reads the arguments that these functions share, and calls the core."""

from __future__ import annotations

import operator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..._runtime import Options, Run, call_core, in_floats, number_array, positive_number

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Mapping

    from numpy.typing import NDArray

# The core's counts have 64 bits, and it refuses far smaller work.
MOST = 2**62
_DEFAULTS = Options()
# A computed array may be off by this share of its largest entry.
_SLACK = 1e-7


def asked(
    function: Callable[..., Any], arguments: tuple[Any, ...], options: Mapping[str, Any]
) -> Any:
    """As `call_core`, which itself would be much of a short call with default options."""
    if not options and getattr(arguments[0], "size", 0) < 1000:
        return function(*arguments, _DEFAULTS)
    return call_core(function, arguments, Run(**options))


def float_array(values: Any, name: str, dimensions: int) -> NDArray[Any]:
    """Return an array of float64 or complex128."""
    is_ready = type(values) is np.ndarray and values.dtype.char in "dD" and values.flags.behaved
    if is_ready and values.dtype.isnative:
        array: NDArray[Any] = values
    elif np.ndim(values) == 0 and not hasattr(values, "toarray"):
        raise TypeError(f"{name} must be an array, not {type(values).__name__}.")
    else:
        array = in_floats(number_array(values))
    if array.ndim != dimensions:
        kind = "a vector" if dimensions == 1 else "a matrix"
        raise ValueError(f"{name} must be {kind}, but its shape is {array.shape}.")
    return array


def real_array(values: Any, name: str, dimensions: int) -> NDArray[np.float64]:
    array = float_array(values, name, dimensions)
    if array.dtype.kind != "c":
        return array
    if not np.abs(array.imag).max(initial=0) <= _SLACK * np.abs(array.real).max(initial=0):
        raise ValueError(f"{name} must be real.")
    return array.real


def whole(name: str, value: Any) -> int:
    try:
        return min(operator.index(value), MOST)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}.") from None


def not_negative(name: str, value: Any) -> int:
    if (number := whole(name, value)) < 0:
        raise ValueError(f"{name} must not be negative, but it is {number}.")
    return number


def plain(value: Any) -> Any:
    """An array of one entry stands for that number."""
    return value.item() if isinstance(value, np.ndarray) and value.size == 1 else value


class Light(NamedTuple):
    """A state that need not be physical, and some of its modes."""

    covariance: NDArray[np.float64]
    mean: NDArray[np.float64]
    hbar: float
    modes: list[int]

    @classmethod
    def of(cls, mu: Any, cov: Any, hbar: Any) -> Light:
        covariance = real_array(cov, "The covariance matrix", 2)
        size = len(covariance)
        if covariance.shape[1] != size or size % 2:
            raise ValueError(
                f"The covariance matrix must be square and of even size, not {covariance.shape}."
            )
        mean = np.zeros(size) if mu is None else real_array(mu, "The mean", 1)
        if len(mean) != size:
            raise ValueError(f"The mean must have the shape ({size},), not {mean.shape}.")
        return cls(covariance, mean, positive_number("hbar", plain(hbar)), [])

    def at(self, modes: Iterable[int]) -> Light:
        return Light(self.covariance, self.mean, self.hbar, list(modes))

    def numbered(self, modes: Iterable[Any], fault: type[Exception]) -> list[int]:
        """Negative modes count from the end. One that is no integer raises `fault`."""
        count, numbers = len(self.mean) // 2, []
        for mode in modes:
            if not hasattr(mode, "__index__"):
                raise fault(f"A mode must be an integer, not {mode!r}.")
            if not -count <= (number := operator.index(mode)) < count:
                raise IndexError(f"A state of {count} modes has no mode {number}.")
            numbers.append(number % count)
        return numbers
