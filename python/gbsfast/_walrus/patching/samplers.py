"""The adapters of the samplers. They keep to the values that The Walrus's can return."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ... import _gaussian as plain
from ..._runtime import collecting_notes
from .. import kernels

_MOST_AT_ONCE = 10_000


def hafnian_sample_state(
    cov: Any, samples: Any, mean: Any, hbar: Any, cutoff: Any, max_photons: Any, parallel: Any
) -> Any:
    most = _limit(max_photons)
    return _with_last_mode_below(
        cutoff, samples, lambda n: plain.hafnian_sample_state(cov, n, mean, hbar, cutoff, most)
    )


def hafnian_sample_graph(
    A: Any, n_mean: Any, samples: Any, cutoff: Any, max_photons: Any, parallel: Any
) -> Any:
    most = _limit(max_photons)
    return _with_last_mode_below(
        cutoff, samples, lambda n: plain.hafnian_sample_graph(A, n_mean, n, cutoff, most)
    )


def generate_hafnian_sample(cov: Any, mean: Any, hbar: Any, cutoff: Any, max_photons: Any) -> Any:
    pattern: Any = kernels.generate_hafnian_sample(cov, mean, hbar, cutoff, max_photons)
    return -1 if pattern == -1 or pattern[-1] == cutoff else pattern


def torontonian_sample_state(
    cov: Any,
    samples: Any,
    mu: Any,
    hbar: Any,
    max_photons: Any,
    fanout: Any,
    cutoff: Any,
    parallel: Any,
) -> Any:
    clicks = plain.torontonian_sample_state(cov, math.ceil(samples), mu, hbar, _limit(max_photons))
    return clicks.astype(np.int8)


def torontonian_sample_graph(
    A: Any, n_mean: Any, samples: Any, max_photons: Any, fanout: Any, cutoff: Any, parallel: Any
) -> Any:
    clicks = plain.torontonian_sample_graph(A, n_mean, math.ceil(samples), _limit(max_photons))
    return clicks.astype(np.int8)


def _limit(most: Any) -> int | None:
    return None if most is None or most == math.inf else math.floor(most)


def _with_last_mode_below(cutoff: Any, samples: Any, draw: Callable[[int], Any]) -> Any:
    """The Walrus draws again if the last mode reaches the cutoff, so a caller may rely on that."""
    patterns, least = draw(math.ceil(samples)), 1
    while cutoff and patterns.size and len(rows := np.flatnonzero(patterns[:, -1] == cutoff)):
        least = min(2 * least, _MOST_AT_ONCE)
        # The first draw has said what there is to say.
        with collecting_notes():
            others = draw(max(2 * len(rows), least))
        others = others[others[:, -1] != cutoff][: len(rows)]
        patterns[rows[: len(others)]] = others
    return patterns
