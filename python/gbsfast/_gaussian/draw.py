"""Calls the core's sampler."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._runtime import (
    PrecisionWarning,
    Run,
    Seed,
    call_core,
    core_seed,
    natural_number,
    positive_integer,
    warn_caller,
)

_UNLIMITED = 2**62
_NOTICEABLE_SHARE = 0.01


def draw_patterns(
    state: _core.State,
    shots: float,
    seed: Seed,
    run: Run,
    *,
    threshold: bool = False,
    cutoff: float | None = None,
    max_photons: float | None = None,
) -> NDArray[np.int64]:
    """Draw a row a shot. A shot past a limit, or out of reach, is drawn again."""
    rows = min(natural_number("The number of samples", _as_integer(shots)), _UNLIMITED)
    each, total = _limit("cutoff", cutoff), _limit("max_photons", max_photons)
    arguments = (_with_room(state), rows, threshold, each, total, core_seed(seed))
    drawn = call_core(_core.sample_state, arguments, run)
    _warn_of_gaps(drawn, rows, "max_photons" if threshold else "cutoff and max_photons")
    return drawn.patterns.reshape(rows, state.modes)


def _as_integer(value: Any) -> Any:
    """A whole float, such as 1e3, stands for that integer."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    is_whole = isinstance(value, (float, np.floating)) and float(value).is_integer()
    return int(value) if is_whole else value


def _limit(name: str, value: Any) -> int:
    if value is None or (isinstance(value, (float, np.floating)) and value == np.inf):
        return _UNLIMITED
    return min(natural_number(name, _as_integer(value)), _UNLIMITED)


def _warn_of_gaps(drawn: _core.Shots, shots: int, limits: str) -> None:
    draws = shots + drawn.redrawn + drawn.out_of_reach
    if drawn.forced:
        warn_caller(
            f"Nearly all of the distribution lies past cutoff. For {drawn.forced:,} of these "
            f"{shots:,} samples, each mode's distribution was cut off there in turn, so they "
            "are not samples of the state. Raise the limit, or pass None.",
            PrecisionWarning,
        )
    elif drawn.redrawn > max(_NOTICEABLE_SHARE * draws, 2):
        warn_caller(
            f"About {drawn.redrawn / draws:.0%} of the distribution lies past {limits}, and "
            "is missing from these samples. Raise the limit, or pass None.",
            PrecisionWarning,
        )
    if drawn.out_of_reach:
        warn_caller(
            f"Of {draws:,} shots, {drawn.out_of_reach:,} had too many photons to compute "
            "accurately within max_seconds, and others were drawn in their place. So these samples "
            f"lack about {100 * drawn.out_of_reach / draws:.2g}% of the distribution, at its "
            "bright end.",
            PrecisionWarning,
        )


def draw_successes(
    state: _core.State,
    shots: int,
    classes: NDArray[Any],
    quotas: list[int],
    seed: Seed,
    run: Run,
) -> NDArray[np.int64]:
    """The shots with no two photons in a mode, and each class of modes at its quota."""
    shots = min(positive_integer("shots", shots), _UNLIMITED)
    arguments = (_with_room(state), shots, classes.tolist(), quotas, core_seed(seed))
    return call_core(_core.successful_shots, arguments, run)


def _with_room(state: _core.State) -> _core.State:
    """The sampler decomposes the covariance matrix."""
    _core.require_memory(24 * 8 * state.size)
    return state
