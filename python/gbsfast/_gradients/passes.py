"""Calls the core's reverse passes, and shapes what they give. Every array holds doubles."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

import numpy as np

from .. import _core
from .._fock import Axis, Wanted
from .._runtime import PrecisionWarning, Run, call_core, cause_of_loss, warn_caller, whole_numbers

if TYPE_CHECKING:
    from numpy.typing import NDArray

Array: TypeAlias = "NDArray[Any]"
FockArray: TypeAlias = Literal["amplitudes", "density_matrix", "probabilities"]

# What the core and the shaping take for each derivative.
_ENTRY_BYTES = 96


class Work(NamedTuple):
    run: Run
    target: float = _core.TARGET_ERROR
    """The error to stay below, as a share of the largest derivative."""


class Found(NamedTuple):
    """Derivatives by a matrix and by a vector, with an error for each item of the stack."""

    by_matrix: Array
    by_vector: Array
    errors: Array
    values: tuple[Array, Array]
    """The function's own values and their errors, which may be far above the usual ones."""


def ready(values: Any, dtype: Any = None) -> Array:
    """As the core reads it: `numpy.require` for "C" and "A", in a fifth of the time."""
    array = np.asarray(values, dtype, order="C")
    return array if array.flags.aligned else array.copy()


def hafnian_pass(
    matrices: Array,
    counts: Sequence[int],
    loops: Array | None,
    tolerance: tuple[float, float],
    work: Work,
) -> Found:
    """An entry off the diagonal stands for itself and its mirror image."""
    stack, size = matrices.shape[:-2], len(counts)
    if loops is not None:
        loops = np.ascontiguousarray(loops).reshape(math.prod(stack), size)
    arguments = (_in_three_axes(matrices), counts, loops, tolerance)
    rows, *more = _call(_core.hafnian_gradients, arguments, stack, size * (size + 3) // 2, work)
    high, low = np.maximum.outer(*[np.arange(size)] * 2), np.minimum.outer(*[np.arange(size)] * 2)
    by_loops = rows[..., size * (size + 1) // 2 :]
    return Found(rows[..., high * (high + 1) // 2 + low], by_loops, *more)


def permanent_pass(
    matrices: Array, rows: Sequence[int], columns: Sequence[int], work: Work
) -> Found:
    return _of_entries(_core.permanent_gradients, matrices, (rows, columns), work)


def torontonian_pass(matrices: Array, work: Work) -> Found:
    return _of_entries(_core.torontonian_gradients, matrices, (), work)


def checked_patterns(pattern: Any, modes: int, are_clicks: bool) -> Array:
    patterns = whole_numbers(pattern, "A pattern")
    if patterns.shape[-1:] != (modes,):
        raise ValueError(f"A pattern needs {modes} numbers, but its shape is {patterns.shape}.")
    if are_clicks and patterns.max(initial=0) > 1:
        raise ValueError(f"A click pattern must contain only 0 and 1, not {patterns.max()}.")
    return patterns


def pattern_pass(state: _core.State, patterns: Array, are_clicks: bool, work: Work) -> Found:
    arguments = (state, _in_three_axes(patterns[..., None, :]), are_clicks)
    return _of_state(_core.pattern_gradients, arguments, patterns.shape[:-1], work)


def array_pass(
    state: _core.State, kind: FockArray, axes: Sequence[Axis], weights: Array, work: Work
) -> Found:
    """For the real part of the sum of `weights` times the array."""
    if not np.isfinite(weights).all():
        # As in any other step of a reverse pass, a NaN goes on to the caller.
        nans = np.full((2 * state.modes,) * 2, np.nan)
        return Found(nans, nans.diagonal(), np.zeros(()), (np.array(np.nan), np.array(np.inf)))
    is_real = kind == "probabilities"
    weights = ready(weights.real, float) if is_real else ready(weights, complex)
    wanted = Wanted(list(axes), target_error=work.target / 100)
    arguments = (state, kind == "density_matrix", wanted, weights.reshape(-1))
    return _of_state(_core.array_gradient, arguments, (), work)


def array_shape(axes: Sequence[Axis]) -> tuple[int, ...]:
    return tuple(axis.value for axis in axes if not axis.is_fixed)


def _in_three_axes(matrices: Array) -> Array:
    shape = (math.prod(matrices.shape[:-2]), *matrices.shape[-2:])
    return ready(matrices).reshape(shape)


def _of_entries(
    function: Callable[..., Any], matrices: Array, more: tuple[Any, ...], work: Work
) -> Found:
    stack, width = matrices.shape[:-2], math.prod(matrices.shape[-2:])
    rows, *others = _call(function, (_in_three_axes(matrices), *more), stack, width, work)
    return Found(rows.reshape(matrices.shape), rows[..., :0], *others)


def _of_state(
    function: Callable[..., Any], arguments: tuple[Any, ...], stack: tuple[int, ...], work: Work
) -> Found:
    size = 2 * arguments[0].modes
    rows, *more = _call(function, arguments, stack, size * size + size, work)
    by_covariance = rows[..., : size * size].reshape((*stack, size, size))
    return Found(by_covariance, rows[..., size * size :], *more)


def _call(
    function: Callable[..., Any],
    arguments: tuple[Any, ...],
    stack: tuple[int, ...],
    width: int,
    work: Work,
) -> tuple[Array, Any, Any]:
    if (entries := math.prod(stack) * max(width, 1)) >= _core.LARGE:
        _core.require_memory(_ENTRY_BYTES * entries)
    rows, errors, *values = call_core(function, (*arguments, work.target), work.run)
    if not (errors <= work.target).all():
        worst = np.nan_to_num(errors, nan=np.inf).argmax()
        _warn(rows[worst * width :][:width], errors[worst], work.run)
    shaped = tuple(array.reshape(stack) for array in values)
    return rows.reshape((*stack, width)), errors.reshape(stack), shaped


def _warn(gradient: Array, error: float, run: Run) -> None:
    cause = cause_of_loss(gradient, run.precision, "wider")
    loss = f"errors of up to {error:.0e} of its largest entry" if error < 1 else "no correct digit"
    warn_caller(f"The gradient may have {loss}. {cause}", PrecisionWarning)


def with_error(result: Any, errors: Array, return_error: bool) -> Any:
    if not return_error:
        return result
    return result, errors if errors.ndim else float(errors)
