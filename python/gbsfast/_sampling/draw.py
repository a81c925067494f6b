"""Prepares a state for the core's sampler."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._errors import PrecisionWarning, warn_caller
from .._run import Progress, Seed, call_core, core_seed, natural_number, positive_integer
from .._states import GaussianState

_UNLIMITED = 2**62
_NOTICEABLE_SHARE = 0.01


def draw_patterns(
    state: GaussianState,
    shots: int,
    *,
    threshold: bool = False,
    cutoff: int | None = None,
    max_photons: int | None = None,
    seed: Seed = None,
    threads: int | None = None,
    progress: Progress = None,
    max_seconds: float | None = None,
) -> NDArray[np.int64]:
    """Draw a row a shot. A shot past a limit is drawn again."""
    shots = min(natural_number("The number of samples", shots), _UNLIMITED)
    each, total = (
        _UNLIMITED if limit is None else min(natural_number(name, limit), _UNLIMITED)
        for name, limit in (("cutoff", cutoff), ("max_photons", max_photons))
    )
    order, sampler = _sampler(state)
    arguments = (sampler, shots, threshold, (each, total), core_seed(seed))
    flat, redrawn = call_core(_core.sample_state, arguments, threads, progress, max_seconds)
    if redrawn > max(_NOTICEABLE_SHARE * (shots + redrawn), 2):
        limits = "max_photons" if threshold else "cutoff and max_photons"
        warn_caller(
            f"About {redrawn / (shots + redrawn):.0%} of the distribution lies past {limits}, and "
            "is missing from these samples. Raise the limit, or pass None.",
            PrecisionWarning,
        )
    return flat.reshape(shots, state.modes)[:, np.argsort(order)]


def draw_successes(
    state: GaussianState,
    shots: int,
    classes: NDArray[Any],
    quotas: list[int],
    seed: Seed,
    run: tuple[Any, Any, Any],
) -> NDArray[np.int64]:
    """The shots with no two photons in a mode, and each class of modes at its quota."""
    order, sampler = _sampler(state)
    shots = min(positive_integer("shots", shots), _UNLIMITED)
    arguments = (sampler, shots, classes[order].tolist(), quotas, core_seed(seed))
    return call_core(_core.successful_shots, arguments, *run)


def _sampler(state: GaussianState) -> tuple[NDArray[np.intp], tuple[NDArray[Any], ...]]:
    """The order of the modes, and the state as a pure one with a random displacement."""
    modes, identity = state.modes, np.eye(2 * state.modes)
    covariance = state.covariance * (2 / state.hbar)
    mean = np.zeros(2 * modes) if state.mean is None else state.mean * np.sqrt(2 / state.hbar)
    # The last mode's photons enter no hafnian, so the brightest modes go last.
    brightness = (covariance.diagonal() + mean**2).reshape(2, modes).sum(axis=0)
    order = np.argsort(brightness.round(9), kind="stable")
    to_amplitudes = np.kron([0.5, 0.5j], np.eye(modes))[order]
    if not modes:
        return order, (to_amplitudes, to_amplitudes @ mean, to_amplitudes, to_amplitudes)
    values, symplectic = _core.williamson(covariance, 1e-5, 1e-8)
    pure = symplectic @ symplectic.T
    # Equal thermal modes may come in any basis. The symmetric root does not depend on it.
    variances, axes = np.linalg.eigh((symplectic * (np.tile(values, 2) - 1)) @ symplectic.T)
    variances[variances < 1e-14 * np.trace(covariance) * np.trace(pure)] = 0
    thermal = (axes * np.sqrt(variances)) @ axes.T if variances.any() else axes[:, :0]
    kernel = 2 * to_amplitudes @ np.linalg.solve(pure + identity, pure - identity) @ to_amplitudes.T
    parts = (mean, thermal, np.linalg.cholesky(pure + identity))
    return order, (kernel, *(to_amplitudes @ part for part in parts))
