"""The samplers, with The Walrus's signatures."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._runtime import (
    Progress,
    Run,
    Seed,
    dense_work,
    float_matrix,
    public_in,
    real_number,
    require_dense_size,
)
from .draw import draw_patterns
from .recent import prepared

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from .. import _core


@public_in("gbsfast.samples")
def hafnian_sample_state(
    cov: ArrayLike,
    samples: float,
    mean: ArrayLike | None = None,
    hbar: float = 2,
    cutoff: float | None = 5,
    max_photons: float | None = 30,
    parallel: bool = False,
    *,
    seed: Seed = None,
    threads: int | None = None,
    progress: Progress = None,
    max_seconds: float | None = None,
) -> NDArray[np.int64]:
    """Return photon numbers, a row a sample.

    Args:
        cov: The covariance matrix, in `xxpp` order.
        samples: The number of samples.
        mean: The mean of the quadratures, if the state is displaced.
        hbar: The vacuum's covariance is `hbar / 2` times the identity.
        cutoff: A sample with more photons in one mode is drawn again. None or infinity sets no
            limit. If hardly any sample meets it, each mode's distribution is cut off there.
        max_photons: The same for all modes together.
        parallel: Without effect: all threads are used unless `threads` says otherwise.
        max_seconds: Stop once this time is used up. The default is a day.

    Raises:
        TooLargeError: The time is used up, or hardly any shot can be computed.

    Warns:
        PrecisionWarning: The limits removed more than 1% of the distribution, or some shots had
            too many photons to compute, and others were drawn in their place.

    >>> import numpy as np
    >>> hafnian_sample_state(np.eye(4), 2, seed=0).tolist()
    [[0, 0], [0, 0]]
    """
    state = prepared(cov, mean, hbar)
    run = Run(threads, progress, max_seconds)
    return draw_patterns(state, samples, seed, run, cutoff=cutoff, max_photons=max_photons)


@public_in("gbsfast.samples")
def torontonian_sample_state(
    cov: ArrayLike,
    samples: float,
    mu: ArrayLike | None = None,
    hbar: float = 2,
    max_photons: float | None = 30,
    fanout: int = 10,
    cutoff: int = 1,
    parallel: bool = False,
    *,
    seed: Seed = None,
    threads: int | None = None,
    progress: Progress = None,
    max_seconds: float | None = None,
) -> NDArray[np.int64]:
    """Return the clicks of threshold detectors, a row a sample.

    `mu` is the mean, and `max_photons` limits the clicks. `fanout` and `cutoff` have no effect,
    since this sampler approximates nothing. The rest is as in `hafnian_sample_state`.
    """
    state = prepared(cov, mu, hbar)
    run = Run(threads, progress, max_seconds)
    return draw_patterns(state, samples, seed, run, threshold=True, max_photons=max_photons)


@public_in("gbsfast.samples")
def hafnian_sample_graph(
    A: ArrayLike,
    n_mean: float,
    samples: float = 1,
    cutoff: float | None = 5,
    max_photons: float | None = 30,
    parallel: bool = False,
    *,
    seed: Seed = None,
    threads: int | None = None,
    progress: Progress = None,
    max_seconds: float | None = None,
) -> NDArray[np.int64]:
    """`hafnian_sample_state` for the pure state whose kernel is a multiple of the symmetric matrix
    `A`, and which has `n_mean` photons on average."""
    state, run = _graph_state(A, n_mean), Run(threads, progress, max_seconds)
    return draw_patterns(state, samples, seed, run, cutoff=cutoff, max_photons=max_photons)


@public_in("gbsfast.samples")
def torontonian_sample_graph(
    A: ArrayLike,
    n_mean: float,
    samples: float = 1,
    max_photons: float | None = 30,
    fanout: int = 10,
    cutoff: int = 1,
    parallel: bool = False,
    *,
    seed: Seed = None,
    threads: int | None = None,
    progress: Progress = None,
    max_seconds: float | None = None,
) -> NDArray[np.int64]:
    """`torontonian_sample_state` for the state of `hafnian_sample_graph`."""
    state, run = _graph_state(A, n_mean), Run(threads, progress, max_seconds)
    return draw_patterns(state, samples, seed, run, threshold=True, max_photons=max_photons)


def _graph_state(A: ArrayLike, n_mean: float) -> _core.State:
    matrix, photons = float_matrix(A, "Matrix must be square"), real_number("n_mean", n_mean)
    if photons < 0:
        raise ValueError(f"n_mean must be at least 0, not {n_mean}.")
    covariance = dense_work(2 * len(matrix), 8, _graph_covariance, matrix, photons)
    return prepared(covariance, None, 2)


def _graph_covariance(matrix: NDArray[Any], photons: float) -> NDArray[np.float64]:
    require_dense_size(2 * len(matrix))
    if not np.isfinite(matrix).all():
        raise ValueError("Input matrix must not contain NaNs or infinities.")
    if photons > 0 and not matrix.any():
        raise ValueError("The singular values of the matrix A are too small: it has no edges.")
    if not np.allclose(matrix, matrix.T, atol=1e-8 * np.abs(matrix).max(initial=0)):
        raise ValueError("Input matrix must be symmetric.")
    if photons == 0:
        return np.eye(2 * len(matrix))
    values, axes = np.linalg.eigh(
        np.block([[matrix.real, matrix.imag], [matrix.imag, -matrix.real]])
    )
    values, low, high = values / np.abs(values).max(), 0.0, 1.0
    while low < (scale := (low + high) / 2) < high:
        # Each singular value is here twice, once with either sign.
        too_bright = np.sum(1 / (1 - (scale * values) ** 2) - 1) / 2 > photons
        low, high = (low, scale) if too_bright else (scale, high)
    variances = (1 + low * values) / (1 - low * values)
    return (axes * variances) @ axes.T
