"""Says which entries of a tensor are wanted, makes room for them, and has the core fill it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from .. import _core
from .._core import ARRAY_TARGET_ERROR, LARGE
from .._runtime import (
    Precision,
    PrecisionWarning,
    Run,
    TooLargeError,
    call_core,
    natural_number,
    warn_caller,
)

if TYPE_CHECKING:
    from numpy.typing import NDArray

# NumPy's limit.
_MOST_AXES = 32 if np.__version__.startswith("1.") else 64
_MOST_PHOTONS = 2**62


class Axis(NamedTuple):
    is_fixed: bool
    value: int
    """The photon number of an index that is fixed, and otherwise its cutoff."""


class Wanted(NamedTuple):
    axes: list[Axis]
    scale: Literal["fock", "hafnians", "relative"] = "fock"
    """With `"relative"`, the result has any positive factor that keeps it in range."""
    target_error: float = ARRAY_TARGET_ERROR


def cutoff_axes(cutoffs: Any, count: int, name: str = "cutoff") -> list[Axis]:
    """Read one cutoff for all of `count` indices, or one for each."""
    given = _listed(cutoffs)
    if given is None:
        return [Axis(False, _whole(name, cutoffs, 1))] * count
    if len(given) != count:
        raise ValueError(f"{name} must be one number, or {count} of them, not {len(given)}.")
    return [Axis(False, _whole(name, cutoff, 1)) for cutoff in given]


def heralded_axes(cutoffs: Any, herald: Any, modes: int, names: tuple[str, str]) -> list[Axis]:
    """Return an axis for each mode. A list of cutoffs may leave out the heralded modes."""
    cutoff_name, herald_name = names
    if herald is None:
        return cutoff_axes(cutoffs, modes, cutoff_name)
    if not isinstance(herald, Mapping):
        raise TypeError(f"{herald_name} must be a dictionary {{mode: photons}}, not {herald!r}.")
    fixed = {
        _whole(f"A mode of {herald_name}", mode, 0): _whole(f"A count of {herald_name}", count, 0)
        for mode, count in herald.items()
    }
    if max(fixed, default=-1) >= modes:
        raise ValueError(f"A state of {modes} modes has no mode {max(fixed)}.")
    given = _listed(cutoffs)
    if given is not None and len(given) == modes:
        given = [cutoff for mode, cutoff in enumerate(given) if mode not in fixed]
    free = iter(cutoff_axes(cutoffs if given is None else given, modes - len(fixed), cutoff_name))
    return [Axis(True, fixed[mode]) if mode in fixed else next(free) for mode in range(modes)]


def _listed(cutoffs: Any) -> list[Any] | None:
    if type(cutoffs) is int or getattr(cutoffs, "shape", None) == () or isinstance(cutoffs, str):
        return None
    return list(cutoffs) if isinstance(cutoffs, Iterable) else None


def _whole(name: str, value: Any, least: int) -> int:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    number = natural_number(name, value, least)
    if number > _MOST_PHOTONS:
        raise TooLargeError(f"{name} must be below 2**62, not {number}.")
    return number


def empty(shape: tuple[int, ...], dtype: type = np.complex128, copies: int = 1) -> NDArray[Any]:
    """Allocate an array, if there is room for so many `copies` of it."""
    size = math.prod(shape)
    if size >= LARGE:
        _core.require_memory(copies * np.dtype(dtype).itemsize * min(size, 1e300))
    if len(shape) > _MOST_AXES:
        raise TooLargeError(f"The result would have {len(shape)} axes, and NumPy has {_MOST_AXES}.")
    return np.empty(shape, dtype)


def filled(
    function: Callable[..., tuple[float, float]],
    arguments: tuple[Any, ...],
    wanted: Wanted,
    run: Run,
    dtype: type = np.complex128,
    stack: tuple[int, ...] = (),
) -> NDArray[Any]:
    """Call a function of the core that takes `wanted` and an array after these arguments."""
    array = empty((*stack, *[value for is_fixed, value in wanted.axes if not is_fixed]), dtype)
    if array.size:
        error, log2_largest = call_core(function, (*arguments, wanted, array), run)
        if error > wanted.target_error:
            is_faint = log2_largest < -980 and wanted.scale != "relative"
            _warn(error, log2_largest, is_faint, run.precision)
    return array


def _warn(error: float, log2_largest: float, is_faint: bool, precision: Precision) -> None:
    if 1024 <= log2_largest < math.inf:
        warn_caller(
            "The array overflows double precision, so its error is not known.", PrecisionWarning
        )
        return
    if is_faint:
        cause = "It cancels to nothing, or underflows double precision."
    elif precision == "double":
        cause = 'Its terms cancel: precision="auto" would use wider arithmetic.'
    else:
        cause = "Its terms cancel, and wider arithmetic would take too long or too much memory."
    warn_of_error(error, cause)


def warn_of_error(error: float, cause: str) -> None:
    loss = f"errors of up to {error:.0e} of its largest entry" if error < 1 else "no correct digit"
    warn_caller(f"The array may have {loss}. {cause}", PrecisionWarning)
