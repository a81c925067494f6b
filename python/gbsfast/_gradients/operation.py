"""A differentiable function with its static arguments, as both frameworks see it on the host."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from .._core import TARGET_ERROR
from .._runtime import PrecisionWarning, Run, warn_caller
from .passes import Array, Work, ready

# A gradient in single precision needs no more than this.
_SINGLE_TARGET = 1e-8

SECOND_DERIVATIVE = "gbsfast gives first derivatives only, and only in reverse mode."

# The values with their errors, and the derivatives by each input.
Slopes: TypeAlias = "tuple[tuple[Array, Array], list[Array]]"


@dataclass(frozen=True)
class Operation(ABC):
    """Its inputs are a matrix and perhaps a vector, of one type. Their leading axes broadcast.

    Equal operations compare equal, so that a framework can reuse what it has compiled.
    """

    run: Run = field(kw_only=True)
    return_error: bool = field(default=False, kw_only=True)

    @property
    def shape(self) -> tuple[int, ...]:
        """That of the result for one input."""
        return ()

    def result_type(self, given: np.dtype[Any]) -> np.dtype[Any]:
        return given

    @abstractmethod
    def values(self, inputs: Sequence[Array], is_single: bool) -> tuple[Array, Array]:
        """The results and their errors, for doubles with the same leading axes."""

    @abstractmethod
    def derivatives(
        self, weights: Array, inputs: Sequence[Array], is_single: bool
    ) -> Sequence[Array]:
        """See `pull_back`. The weights may have longer leading axes than the inputs."""

    def work(self, is_single: bool) -> Work:
        return Work(self.run, _SINGLE_TARGET if is_single else TARGET_ERROR)

    def outputs(self, inputs: Sequence[Any]) -> list[tuple[tuple[int, ...], np.dtype[Any]]]:
        """The shape and the type of each result of `evaluate`."""
        shape, dtype = (*leading_shape(inputs), *self.shape), self.result_type(inputs[0].dtype)
        return [(shape, dtype), (shape, np.finfo(dtype).dtype)][: 1 + self.return_error]

    def evaluate(self, *inputs: Any) -> tuple[Array, ...]:
        """The results in the precision of the inputs, and with `return_error` their errors."""
        doubles, dtype = _as_doubles(inputs)
        return self._results(*self.values(doubles, _is_single(dtype)), dtype)

    def pull_back(self, weights: Any, *inputs: Any) -> tuple[Array, ...]:
        """Return each `D` for which `Σ weights · d result` is `Σ D · d input` in its real part."""
        doubles, dtype = _as_doubles(inputs)
        return _gradients(self.derivatives(np.asarray(weights), doubles, _is_single(dtype)), dtype)

    def goes_at_once(self, size: int) -> bool:
        """Whether the value of a matrix with so many rows is worth taking from the reverse pass."""
        return False

    def with_slopes(self, inputs: Sequence[Array], is_single: bool) -> Slopes:
        """For an operation that `goes_at_once`."""
        raise NotImplementedError

    def evaluate_at_once(self, *inputs: Any) -> tuple[Array, ...]:
        """What `evaluate` gives, and then what `pull_back` gives for weights of 1."""
        doubles, dtype = _as_doubles(inputs)
        (values, errors), slopes = self.with_slopes(doubles, _is_single(dtype))
        if not np.all(errors <= self.work(_is_single(dtype)).target):
            values, errors = self.values(doubles, _is_single(dtype))
        return *self._results(values, errors, dtype), *_gradients(slopes, dtype)

    @property
    def joint_axes(self) -> int:
        """How many last axes of a result share one error."""
        return 0

    def _results(self, values: Any, errors: Any, given: np.dtype[Any]) -> tuple[Array, ...]:
        values = _narrowed(np.asarray(values), self.result_type(given), self.joint_axes, "result")
        if not self.return_error:
            return (values,)
        real = np.finfo(given)
        with np.errstate(over="ignore"):
            return values, np.asarray(errors + real.eps / 2 * _is_single(given), real.dtype)


def weighted(weights: Any, slopes: Sequence[Any]) -> tuple[Any, ...]:
    """The derivatives by a matrix and by any vector, times one weight each, in any framework."""
    return tuple(weights[(..., *[None] * (2 - place))] * own for place, own in enumerate(slopes))


def leading_shape(inputs: Sequence[Any]) -> tuple[int, ...]:
    shapes = [tuple(array.shape[: array.ndim - 2 + place]) for place, array in enumerate(inputs)]
    return shapes[0] if len(set(shapes)) == 1 else np.broadcast_shapes(*shapes)


def stacked_shapes(stack: tuple[int, ...], inputs: Sequence[Any]) -> list[tuple[int, ...]]:
    return [(*stack, *array.shape[place - 2 :]) for place, array in enumerate(inputs)]


def _is_single(dtype: np.dtype[Any]) -> bool:
    return dtype.char in "fF"


def _as_doubles(given: Sequence[Any]) -> tuple[list[Array], np.dtype[Any]]:
    """Broadcast the leading axes, and also return the type that was given."""
    inputs = [np.asarray(array) for array in given]
    given_type, shapes = inputs[0].dtype, stacked_shapes(leading_shape(inputs), inputs)
    dtype = complex if given_type.kind == "c" else float
    return [
        ready(array if array.shape == shape else np.broadcast_to(array, shape), dtype)
        for array, shape in zip(inputs, shapes, strict=True)
    ], given_type


def _gradients(arrays: Sequence[Array], dtype: np.dtype[Any]) -> tuple[Array, ...]:
    return tuple(_narrowed(own, dtype, 2 - place, "gradient") for place, own in enumerate(arrays))


def _narrowed(array: Array, dtype: np.dtype[Any], joint_axes: int, name: str) -> Array:
    array = array if dtype.kind == "c" else array.real
    if not _is_single(dtype):
        return ready(array if array.flags.writeable else array.copy(), dtype)
    if array.size:
        sizes, limits = np.abs(array).max(axis=tuple(range(-joint_axes, 0))), np.finfo(dtype)
        is_faint = (sizes > 0) & (sizes < float(limits.tiny))
        if np.any(is_faint | (sizes > float(limits.max)) & np.isfinite(sizes)):
            fault = "underflows" if is_faint.any() else "overflows"
            message = f"The {name} {fault} single precision: give the input in double precision."
            warn_caller(message, PrecisionWarning)
    with np.errstate(over="ignore", under="ignore"):
        return np.array(array, dtype, order="C")
