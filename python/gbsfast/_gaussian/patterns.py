"""Asks the core for the chances of one pattern or of many."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from .. import _core
from .._core import Outcome
from .._runtime import RESULT_BYTES, Run, call_core, delivered, is_supervised, whole_numbers

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

_DEFAULTS = Run()


def photon_chances(
    state: _core.State, pattern: ArrayLike, run: Run = _DEFAULTS, return_error: bool = False
) -> Any:
    if not return_error and (chance := _one_chance(state, pattern, False, run)) is not None:
        return chance
    outcome = call_core(_core.photon_probabilities, (state, _patterns(pattern, state.modes)), run)
    return delivered(outcome, run.precision, return_error)


def click_chances(state: _core.State, pattern: ArrayLike, run: Run, return_error: bool) -> Any:
    if not return_error and (chance := _one_chance(state, pattern, True, run)) is not None:
        return chance
    rows = _patterns(pattern, state.modes)
    if rows.max(initial=0) > 1:
        raise ValueError(f"A click pattern must contain only 0 and 1, but it has {rows.max()}.")
    return delivered(
        call_core(_core.click_probabilities, (state, rows), run), run.precision, return_error
    )


def _one_chance(state: _core.State, pattern: Any, threshold: bool, run: Run) -> float | None:
    """None unless the core can take the call as it is."""
    if run != _DEFAULTS or is_supervised():
        return None
    reply = _core.pattern_probability(state, pattern, threshold)
    if reply is NotImplemented:
        return None
    return delivered(reply) if type(reply) is Outcome else reply


def _patterns(pattern: ArrayLike, modes: int) -> NDArray[Any]:
    patterns = whole_numbers(pattern, "A pattern")
    if patterns.shape[-1:] != (modes,):
        raise ValueError(
            f"A pattern needs a number for each of the {modes} modes: got shape {patterns.shape}."
        )
    shape = patterns.shape[:-1]
    # The core copies the patterns, and each of its threads may factorise the state.
    per_thread = 48 * (2 * modes) ** 2 * min(math.prod(shape), _core.thread_count())
    _core.require_memory(patterns.nbytes + 2 * RESULT_BYTES * math.prod(shape) + per_thread)
    return patterns
