"""The chances and the Fock arrays of a Gaussian state as operations."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from .. import _core
from .._fock import Axis, Wanted, filled
from .._gaussian import (
    GaussianState,
    Given,
    click_chances,
    core_state,
    is_pure_within,
    photon_chances,
)
from .operation import Operation, Slopes
from .passes import Array, FockArray, Work, array_pass, array_shape, pattern_pass

# How far a covariance may miss a state: beside hbar, for a check by finite differences, and
# beside its largest entry, for one that was computed in double or in single precision.
_SLACK = 4e-6
_SHARES = (1e-7, 2e-5)
# The test of purity allows this many times the error of an entry that it is given.
_PURITY_MARGIN = 16
# The gradients of several patterns are held at once, up to this many entries.
_MOST_HELD = 2**22
# With so many detections or so many rows, a chance takes as long as a call back to the host.
_LONG_PATTERN, _LONG_STATE = 10, 100


@dataclass(frozen=True)
class _OfStates(Operation):
    hbar: float = field(kw_only=True)
    tolerance: float | None = field(kw_only=True)

    @abstractmethod
    def of_state(self, state: _core.State) -> tuple[Any, Any]:
        """The result and its error."""

    @abstractmethod
    def by_state(self, state: _core.State, weights: Array, work: Work) -> Sequence[Array]:
        """The derivatives by the covariance and by the mean."""

    def result_type(self, given: np.dtype[Any]) -> np.dtype[Any]:
        return np.finfo(given).dtype

    def values(self, inputs: Sequence[Array], is_single: bool) -> tuple[Array, Array]:
        stack = inputs[0].shape[:-2]
        if not stack:
            return self.of_state(self._prepared(inputs, (), is_single))
        shape = (*stack, *self.shape)
        _core.require_memory(32 * math.prod(shape))
        values = np.empty(shape, self.result_type(inputs[0].dtype))
        errors = np.empty(shape if self.return_error else (*stack, *[1] * len(self.shape)))
        for index in np.ndindex(stack):
            values[index], error = self.of_state(self._prepared(inputs, index, is_single))
            errors[index] = error if self.return_error else 0
        return values, errors

    def derivatives(
        self, weights: Array, inputs: Sequence[Array], is_single: bool
    ) -> Sequence[Array]:
        own, size = inputs[0].shape[:-2], inputs[0].shape[-1]
        if not own and weights.shape == self.shape:
            state = self._prepared(inputs, (), is_single)
            return self.by_state(state, weights, self.work(is_single))[: len(inputs)]
        stack = np.broadcast_shapes(own, weights.shape[: weights.ndim - len(self.shape)])
        weights = np.broadcast_to(weights, (*stack, *self.shape))
        by_covariance, by_mean = np.empty((*stack, size, size)), np.empty((*stack, size))
        # One state may meet many weights, as for the rows of a Jacobian.
        prepared = lru_cache(1)(lambda place: self._prepared(inputs, place, is_single))
        for index in np.ndindex(stack):
            state = prepared(tuple(k % length for k, length in zip(index, own, strict=True)))
            found = self.by_state(state, np.asarray(weights[index]), self.work(is_single))
            by_covariance[index], by_mean[index] = found[0], found[1]
        return [by_covariance, by_mean][: len(inputs)]

    def _prepared(
        self, inputs: Sequence[Array], index: tuple[int, ...], is_single: bool
    ) -> _core.State:
        cov, mean = inputs[0][index], inputs[1][index] if len(inputs) > 1 else None
        state = self._within_slack(cov, mean, is_single) if self.tolerance is None else None
        if state is None:
            # The plain state decides, and says what is wrong.
            plain = GaussianState(cov, mean, self.hbar, self.tolerance)
            if self.needs_purity and not (self.tolerance and plain.is_pure):
                plain.amplitudes(1)
            state = core_state(plain)
        # Rounding to single precision must not show as a negative chance.
        return state if is_single else state.continued()

    def _within_slack(self, cov: Array, mean: Array | None, is_single: bool) -> _core.State | None:
        if not math.isfinite(largest := float(abs(cov).max(initial=0))):
            return None
        slack = max(_SLACK * self.hbar, _SHARES[is_single] * largest)
        try:
            if cov.dtype.kind == "f" and not self.needs_purity:
                return Given(cov, mean, self.hbar, slack, slack).prepared()
            state = GaussianState(cov, mean, self.hbar, slack)
        except ValueError:
            return None
        is_fit = not self.needs_purity or is_pure_within(state, slack / _PURITY_MARGIN)
        return core_state(state) if is_fit else None

    @property
    def needs_purity(self) -> bool:
        return False


@dataclass(frozen=True)
class Chances(_OfStates):
    are_clicks: bool
    pattern_shape: tuple[int, ...]
    pattern_bytes: bytes = field(repr=False)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.pattern_shape[:-1]

    @property
    def _patterns(self) -> Array:
        return np.frombuffer(self.pattern_bytes, np.int64).reshape(self.pattern_shape)

    def of_state(self, state: _core.State) -> tuple[Any, Any]:
        chances = click_chances if self.are_clicks else photon_chances
        return chances(state, self._patterns, self.run, True)

    def goes_at_once(self, size: int) -> bool:
        return not self.shape and (self._patterns.sum() >= _LONG_PATTERN or size >= _LONG_STATE)

    def with_slopes(self, inputs: Sequence[Array], is_single: bool) -> Slopes:
        stack, size = inputs[0].shape[:-2], inputs[0].shape[-1]
        values, errors = np.empty(stack), np.empty(stack)
        by_covariance, by_mean = np.empty((*stack, size, size)), np.empty((*stack, size))
        for index in np.ndindex(stack):
            state, work = self._prepared(inputs, index, is_single), self.work(is_single)
            found = pattern_pass(state, self._patterns, self.are_clicks, work)
            by_covariance[index], by_mean[index], _, (values[index], errors[index]) = found
        errors[(values < 0) | (values > 1)] = np.inf
        return (values, errors), [by_covariance, by_mean][: len(inputs)]

    def by_state(self, state: _core.State, weights: Array, work: Work) -> Sequence[Array]:
        size, is_used = 2 * state.modes, weights != 0
        patterns, weights = self._patterns[is_used], weights[is_used]
        by_covariance, by_mean = np.zeros((size, size)), np.zeros(size)
        at_once = max(1, _MOST_HELD // (size * size + 1))
        for start in range(0, len(weights), at_once):
            some = slice(start, start + at_once)
            found = pattern_pass(state, patterns[some], self.are_clicks, work)
            by_covariance += np.einsum("p,pjk->jk", weights[some], found.by_matrix)
            by_mean += np.einsum("p,pj->j", weights[some], found.by_vector)
        return by_covariance, by_mean


@dataclass(frozen=True)
class Fock(_OfStates):
    kind: FockArray
    axes: tuple[Axis, ...]

    @property
    def shape(self) -> tuple[int, ...]:
        return array_shape(self.axes)

    @property
    def joint_axes(self) -> int:
        return len(self.shape)

    @property
    def needs_purity(self) -> bool:
        return self.kind == "amplitudes"

    def result_type(self, given: np.dtype[Any]) -> np.dtype[Any]:
        is_real = self.kind == "probabilities"
        return super().result_type(given) if is_real else np.result_type(given, np.complex64)

    def of_state(self, state: _core.State) -> tuple[Any, Any]:
        wanted = Wanted(list(self.axes))
        if self.kind == "probabilities":
            return filled(_core.fock_probabilities, (state,), wanted, self.run, np.float64), 0
        if self.kind == "amplitudes":
            return filled(_core.fock_amplitudes, (state, True), wanted, self.run), 0
        return filled(_core.fock_density_matrix, (state, False, True), wanted, self.run), 0

    def by_state(self, state: _core.State, weights: Array, work: Work) -> Sequence[Array]:
        return array_pass(state, self.kind, self.axes, weights, work)[:2]
