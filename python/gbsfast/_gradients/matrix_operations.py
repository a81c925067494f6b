"""The matrix functions as operations."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._matrices import hafnian, hafnian_repeated, perm, permanent_repeated, tor
from .operation import Operation, Slopes, weighted
from .passes import Array, hafnian_pass, permanent_pass, torontonian_pass

USUAL_TOLERANCE = (1e-05, 1e-08)
# How far a matrix may miss its symmetry, from finite differences or from single precision.
_SLACK = 1e-5
# A larger share of the largest entry is a fault, unless it is in a single pair of entries.
_MOST_SHARE = 1e-3
# From these sizes on, a value takes about a millisecond.
_LONG_HAFNIAN, _LONG_PERMANENT = 30, 21


@dataclass(frozen=True)
class _OfMatrices(Operation):
    @property
    def options(self) -> dict[str, Any]:
        threads, progress, max_seconds, precision, _ = self.run
        limits = {"threads": threads, "progress": progress, "max_seconds": max_seconds}
        return {**limits, "precision": precision, "return_error": True}

    def derivatives(
        self, weights: Array, inputs: Sequence[Array], is_single: bool
    ) -> Sequence[Array]:
        return weighted(weights, self.with_slopes(inputs, is_single)[1])


@dataclass(frozen=True)
class Hafnian(_OfMatrices):
    """With `counts`, it is `hafnian_repeated`, whose loops may be a second input."""

    loop: bool
    tolerance: tuple[float, float]
    method: str = "auto"
    counts: tuple[int, ...] | None = None

    def _symmetric(self, matrices: Array) -> Array:
        is_usual = self.tolerance == USUAL_TOLERANCE
        return _mended(matrices, matrices.swapaxes(-1, -2)) if is_usual else matrices

    def values(self, inputs: Sequence[Array], is_single: bool) -> tuple[Array, Array]:
        matrices, options = self._symmetric(inputs[0]), self.options
        if self.counts is None:
            return hafnian(matrices, self.loop, *self.tolerance, method=self.method, **options)
        values, errors = (
            np.empty(matrices.shape[:-2], matrices.dtype),
            np.empty(matrices.shape[:-2]),
        )
        for index in np.ndindex(values.shape):
            mu = inputs[1][index] if len(inputs) > 1 else None
            values[index], errors[index] = hafnian_repeated(
                matrices[index], self.counts, mu, self.loop, *self.tolerance, **options
            )
        return values, errors

    def goes_at_once(self, size: int) -> bool:
        return self.method == "auto" and sum(self.counts or [size]) >= _LONG_HAFNIAN

    def with_slopes(self, inputs: Sequence[Array], is_single: bool) -> Slopes:
        matrices, size = self._symmetric(inputs[0]), inputs[0].shape[-1]
        loops = inputs[1] if len(inputs) > 1 else matrices.diagonal(axis1=-2, axis2=-1)
        counts, work = self.counts or (1,) * size, self.work(is_single)
        found = hafnian_pass(matrices, counts, loops if self.loop else None, self.tolerance, work)
        # The plain function takes the mean of two mirrored entries.
        by_matrix = found.by_matrix * (0.5 + np.eye(size) / 2)
        if len(inputs) > 1:
            return found.values, [by_matrix, found.by_vector]
        np.einsum("...ii->...i", by_matrix)[...] += found.by_vector
        return found.values, [by_matrix]


@dataclass(frozen=True)
class Permanent(_OfMatrices):
    method: str = "bbfg"
    counts: tuple[tuple[int, ...], ...] | None = None
    """Those of the rows and of the columns, for `permanent_repeated`."""

    def values(self, inputs: Sequence[Array], is_single: bool) -> tuple[Array, Array]:
        if self.counts is None:
            return perm(inputs[0], self.method, **self.options)
        return permanent_repeated(inputs[0], self.counts[0], columns=self.counts[1], **self.options)

    def goes_at_once(self, size: int) -> bool:
        rows = size if self.counts is None else sum(self.counts[0])
        return self.method in ("bbfg", "glynn") and rows >= _LONG_PERMANENT

    def with_slopes(self, inputs: Sequence[Array], is_single: bool) -> Slopes:
        rows, columns = self.counts or [(1,) * inputs[0].shape[-1]] * 2
        found = permanent_pass(inputs[0], rows, columns, self.work(is_single))
        return found.values, [found.by_matrix]


@dataclass(frozen=True)
class Torontonian(_OfMatrices):
    def values(self, inputs: Sequence[Array], is_single: bool) -> tuple[Array, Array]:
        return tor(_hermitian(inputs[0]), **self.options)

    def derivatives(
        self, weights: Array, inputs: Sequence[Array], is_single: bool
    ) -> Sequence[Array]:
        # The value is real in every direction.
        found = torontonian_pass(_hermitian(inputs[0]), self.work(is_single))
        return weighted(weights.real, [found.by_matrix])


def _hermitian(matrices: Array) -> Array:
    return _mended(matrices, matrices.swapaxes(-1, -2).conj())


def _mended(matrices: Array, mirrored: Array) -> Array:
    """Take the mean of each matrix that is close to its mirror image, and leave the others."""
    if np.array_equal(matrices, mirrored):
        return matrices
    axes = (-2, -1)
    with np.errstate(all="ignore"):
        gaps, largest = np.abs(matrices - mirrored), np.abs(matrices).max(axis=axes)
        gap, is_one_pair = gaps.max(axis=axes), np.count_nonzero(gaps, axis=axes) <= 2
        is_small = gap <= _SLACK * np.maximum(largest, 1)
        is_close = is_small & (is_one_pair | (gap <= _MOST_SHARE * largest))
        return np.where(is_close[..., None, None], matrices / 2 + mirrored / 2, matrices)
