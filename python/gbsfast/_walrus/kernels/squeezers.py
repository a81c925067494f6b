"""Samples of squeezers whose photons do not interfere with those of another."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ... import _core
from ..._runtime import PrecisionWarning, core_seed, public_in, real_number, warn_caller
from .arguments import asked, float_array, not_negative, plain, real_array, whole

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from ..._hints import RunOptions, Unpack
    from ..._runtime import Seed

_NOTICEABLE_SHARE = 0.01
# A lossless network that was saved with six decimals may gain this much.
_MOST_GAIN = 1 + 1e-4


@public_in("gbsfast.samples")
def hafnian_sample_graph_rank_one(
    G: ArrayLike,
    n_mean: float,
    samples: int = 1,
    *,
    seed: Seed = None,
    **options: Unpack[RunOptions],
) -> NDArray[np.float64]:
    """`hafnian_sample_graph` for the matrix `outer(G, G)`, at any brightness and with no cutoff.

    As in The Walrus, the photon numbers are floats. The options are `threads`, `progress` and
    `max_seconds`.
    """
    sizes, photons = np.abs(float_array(G, "G", 1)), real_number("n_mean", plain(n_mean))
    shots, largest = whole("samples", samples), sizes.max(initial=0)
    if shots <= 0:
        return np.zeros(0)
    if not 0 <= photons < math.inf:
        raise ValueError(f"n_mean must be finite and at least 0, not {n_mean}.")
    if not math.isfinite(largest) or (photons and not largest):
        raise ValueError("G must be finite, and have an entry that is not 0.")
    weights = (sizes / largest) ** 2 if largest else sizes
    arguments = weights / (weights.sum() or 1), np.array([photons]), None, shots, core_seed(seed)
    if shots * len(sizes) >= _core.LARGE:
        _core.require_memory(16.0 * shots * len(sizes))
    counts: NDArray[Any] = asked(_core.squeezer_samples, arguments, options)[0]
    return counts.reshape(shots, len(sizes)).astype(np.float64)


@public_in("gbsfast.quantum.distinguishable_squeezers")
def sample(
    T: ArrayLike,
    rs: ArrayLike,
    n_samples: int = 100,
    input_cutoff: int = 50,
    *,
    seed: Seed = None,
    **options: Unpack[RunOptions],
) -> NDArray[np.int64]:
    """Return photon numbers, a row a sample, of distinguishable squeezers behind a lossy network.

    The options are `threads`, `progress` and `max_seconds`.

    Args:
        T: The transfer matrix, with a row for each detector and a column for each squeezer.
        rs: The squeezing parameters.
        input_cutoff: Each squeezer emits fewer photons than this.

    Warns:
        PrecisionWarning: The cutoff removed more than 1% of the distribution.
    """
    shares, squeezing = np.abs(float_array(T, "T", 2).T) ** 2, real_array(rs, "rs", 1)
    shots, cutoff = not_negative("n_samples", n_samples), whole("input_cutoff", input_cutoff)
    if len(shares) != len(squeezing):
        raise IndexError(f"T has {len(shares)} columns, but there are {len(squeezing)} squeezers.")
    if cutoff < 1:
        raise ValueError(f"input_cutoff must be at least 1, not {cutoff}.")
    if (gain := shares.sum(1).max(initial=0)) > _MOST_GAIN:
        raise ValueError(f"T must not amplify, but a column's squares add up to {gain:.6g}.")
    arguments = shares, np.sinh(squeezing) ** 2, cutoff, shots, core_seed(seed)
    counts, missing = asked(_core.squeezer_samples, arguments, options)
    if missing > _NOTICEABLE_SHARE:
        warn_caller(
            f"About {missing:.0%} of the distribution lies past input_cutoff, and is missing from "
            "these samples. Raise it.",
            PrecisionWarning,
        )
    patterns: NDArray[np.int64] = counts.reshape(shots, shares.shape[1])
    return patterns
