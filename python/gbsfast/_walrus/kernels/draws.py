"""Single shots of a state, and draws from a table of chances."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ... import _core
from ..._gaussian import prepared
from ..._runtime import core_seed, in_floats, number_array, public_in, real_number
from .arguments import MOST, asked, plain, whole

if TYPE_CHECKING:
    from collections.abc import Mapping

    from numpy.typing import ArrayLike

    from ..._hints import RunOptions, Unpack
    from ..._runtime import Seed

# Rounding may leave a sum of chances this far above 1.
_SLACK = 1e-8


@public_in("gbsfast.samples")
def generate_hafnian_sample(
    cov: ArrayLike,
    mean: ArrayLike | None = None,
    hbar: float = 2,
    cutoff: float | None = 12,
    max_photons: float | None = 8,
    *,
    seed: Seed = None,
    **options: Unpack[RunOptions],
) -> list[np.int64] | int:
    """Return the photon numbers of one shot as a list, or -1 if it passes a limit.

    The arguments are those of `hafnian_sample_state`, which draws again in that case, and is
    quicker for many shots.

    >>> import numpy as np
    >>> generate_hafnian_sample(np.eye(2), mean=[100, 0])
    -1
    """
    limits = _limit("cutoff", cutoff), _limit("max_photons", max_photons)
    pattern = _attempt(prepared(cov, mean, hbar), False, limits, seed, options)
    return -1 if pattern is None else list(pattern)


@public_in("gbsfast.samples")
def generate_torontonian_sample(
    cov: ArrayLike,
    mu: ArrayLike | None = None,
    hbar: float = 2,
    max_photons: float | None = 30,
    fanout: int = 10,
    cutoff: int = 1,
    *,
    seed: Seed = None,
    **options: Unpack[RunOptions],
) -> list[np.int8] | int:
    """Return the clicks of one shot as a list, or -1 if they are more than `max_photons`.

    The arguments are those of `torontonian_sample_state`.
    """
    limits = 1, _limit("max_photons", max_photons)
    pattern = _attempt(prepared(cov, mu, hbar), True, limits, seed, options)
    return -1 if pattern is None else list(pattern.astype(np.int8))


def _limit(name: str, value: Any) -> int:
    if value is None:
        return MOST
    return math.floor(min(max(real_number(name, plain(value)), -1), MOST))


def _attempt(
    state: _core.State,
    threshold: bool,
    limits: tuple[int, int],
    seed: Seed,
    options: Mapping[str, Any],
) -> Any:
    if min(limits) < 0:
        return None
    # The sampler decomposes the covariance matrix.
    _core.require_memory(24 * 8 * state.size)
    return asked(_core.attempt_shot, (state, threshold, *limits, core_seed(seed)), options)


@public_in("gbsfast.samples")
def photon_number_sampler(
    probabilities: ArrayLike, num_samples: int, out_of_bounds: Any = False, *, seed: Seed = None
) -> list[Any]:
    """Return a list of patterns, each a tuple, from an array of chances with an axis for each mode.

    With `out_of_bounds=False` the chances are normalised. Any other value stands in for a sample
    with the chance that they lack to 1. After `numpy.random.seed`, the samples are The Walrus's.

    >>> [tuple(map(int, pattern)) for pattern in photon_number_sampler([[0, 0], [1, 0]], 2)]
    [(1, 0), (1, 0)]
    """
    table, shots = in_floats(number_array(probabilities)), max(whole("num_samples", num_samples), 0)
    if table.dtype.kind == "c":
        raise TypeError("probabilities must be real.")
    sums = table.cumsum()
    total = sums[-1] if sums.size else 0.0
    if not (table.min(initial=0) >= 0 and math.isfinite(total)):
        raise ValueError("probabilities must be finite and non-negative.")
    if not (total > 0 if out_of_bounds is False else total <= 1 + _SLACK):
        raise ValueError(f"probabilities must add up to more than 0 and at most 1, not to {total}.")
    _core.require_memory(float(shots) * (80 + 48 * table.ndim))
    if seed is None:
        points = np.random.random_sample(shots)
    else:
        points = np.random.default_rng(core_seed(seed)).random(shots)
    places = (sums / total if out_of_bounds is False else sums).searchsorted(points, "right")
    inside = places < table.size
    patterns = zip(*np.unravel_index(places[inside], table.shape), strict=True)
    return [next(patterns) if is_inside else out_of_bounds for is_inside in inside.tolist()]
