"""The derivatives of a Gaussian state's chances and Fock arrays, for NumPy."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .._fock import Axis, heralded_axes
from .._gaussian import GaussianState, core_state, prepared
from .._runtime import Run
from .passes import (
    FockArray,
    Work,
    array_pass,
    array_shape,
    checked_patterns,
    pattern_pass,
    with_error,
)

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from .._hints import StateOptions, Unpack


def photon_probability_grad(
    cov: ArrayLike,
    pattern: ArrayLike,
    *,
    return_error: bool = False,
    **options: Unpack[StateOptions],
) -> Any:
    """Return the pair (by `cov`, by `mean`) of the derivatives of `photon_probability`.

    The chance changes by `(by_cov * dcov).sum() + by_mean @ dmean`, and `by_cov` is symmetric. An
    array of patterns gives an array of each.

    Args:
        options: `mean` and `hbar`, and those of `perm_grad`.

    >>> by_cov, by_mean = photon_probability_grad([[1, 0], [0, 1]], [1])
    >>> by_cov.tolist(), by_mean.tolist()
    ([[0.25, 0.0], [0.0, 0.25]], [0.0, 0.0])
    """
    return _of_patterns(cov, pattern, False, return_error, **options)


def click_probability_grad(
    cov: ArrayLike,
    pattern: ArrayLike,
    *,
    return_error: bool = False,
    **options: Unpack[StateOptions],
) -> Any:
    """Return the same as `photon_probability_grad`, for `click_probability`."""
    return _of_patterns(cov, pattern, True, return_error, **options)


def _of_patterns(
    cov: Any,
    pattern: Any,
    are_clicks: bool,
    return_error: bool,
    mean: Any = None,
    hbar: Any = 2,
    **options: Any,
) -> Any:
    state, work = prepared(cov, mean, hbar), Work(Run(**options))
    found = pattern_pass(
        state, checked_patterns(pattern, state.modes, are_clicks), are_clicks, work
    )
    return with_error(found[:2], found.errors, return_error)


def amplitudes_grad(
    cov: ArrayLike,
    cutoffs: int | Iterable[int],
    herald: Mapping[int, int] | None = None,
    *,
    weights: ArrayLike,
    **options: Unpack[StateOptions],
) -> Any:
    """Return the pair (by `cov`, by `mean`) of the derivatives of `(weights * array).sum().real`.

    The array is that of `GaussianState.amplitudes`, and `weights` has its shape. To differentiate
    a real function `f` of the array, give `∂f/∂Re - i ∂f/∂Im` as the weights. The options are those
    of `photon_probability_grad`, without `return_error`.

    >>> amplitudes_grad([[1, 0], [0, 1]], 3, weights=[0, 1, 0])[1].tolist()
    [0.5, 0.0]
    """
    return _of_array("amplitudes", cov, (cutoffs, herald), weights, **options)


def density_matrix_grad(
    cov: ArrayLike,
    cutoffs: int | Iterable[int],
    herald: Mapping[int, int] | None = None,
    *,
    weights: ArrayLike,
    **options: Unpack[StateOptions],
) -> Any:
    """Return the same as `amplitudes_grad`, for `GaussianState.density_matrix`."""
    return _of_array("density_matrix", cov, (cutoffs, herald), weights, **options)


def probabilities_grad(
    cov: ArrayLike,
    cutoffs: int | Iterable[int],
    herald: Mapping[int, int] | None = None,
    *,
    weights: ArrayLike,
    **options: Unpack[StateOptions],
) -> Any:
    """Return the same as `amplitudes_grad`, for `GaussianState.probabilities`."""
    return _of_array("probabilities", cov, (cutoffs, herald), weights, **options)


def array_axes(kind: FockArray, cutoffs: Any, herald: Any, modes: int) -> list[Axis]:
    axes = heralded_axes(cutoffs, herald, modes, ("cutoffs", "herald"))
    return 2 * axes if kind == "density_matrix" else axes


def _of_array(
    kind: FockArray,
    cov: Any,
    wanted: tuple[Any, Any],
    weights: Any,
    mean: Any = None,
    hbar: Any = 2,
    **options: Any,
) -> Any:
    state, weights = GaussianState(cov, mean, hbar), np.asarray(weights)
    axes = array_axes(kind, *wanted, state.modes)
    if weights.dtype.kind not in "biufc":
        raise TypeError(f"weights must hold numbers, not {weights.dtype.type.__name__}.")
    if weights.shape != array_shape(axes):
        raise ValueError(f"weights must have the shape {array_shape(axes)}, not {weights.shape}.")
    if not np.isfinite(weights).all():
        raise ValueError("weights must not contain NaNs or infinities.")
    if kind == "amplitudes":
        # This refuses a mixed state, and warns of one that is only roughly pure.
        state.amplitudes(1)
    return array_pass(core_state(state), kind, axes, weights, Work(Run(**options)))[:2]
