"""Samples of classical light, which is a mixture of coherent states."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ... import _core
from ..._runtime import core_seed, dense_work, positive_number, public_in
from .arguments import asked, float_array, not_negative, plain, real_array, whole

if TYPE_CHECKING:
    from collections.abc import Mapping

    from numpy.typing import ArrayLike, NDArray

    from ..._hints import RunOptions, Unpack
    from ..._runtime import Seed

# The share of the largest eigenvalue that is lost in the rounding of each row.
_ROUNDING = 4 * np.finfo(float).eps
# What an array in a list takes beside its entries.
_ROW_BYTES = 120


@public_in("gbsfast.samples")
def hafnian_sample_classical_state(
    cov: ArrayLike,
    samples: int,
    mean: ArrayLike | None = None,
    hbar: float = 2,
    atol: float = 1e-08,
    cutoff: int | None = None,
    *,
    seed: Seed = None,
    **options: Unpack[RunOptions],
) -> NDArray[np.int64]:
    """Return photon numbers, a row a sample, of a state that is squeezed in no direction.

    The time does not grow with the photons. A variance may be up to `atol` below the vacuum's. As
    in The Walrus, `cutoff` has no effect. The options are `threads`, `progress` and `max_seconds`.

    >>> import numpy as np
    >>> hafnian_sample_classical_state(np.eye(4), 2).tolist()
    [[0, 0], [0, 0]]
    """
    return _drawn(*_amplitudes(cov, mean, hbar, atol), False, samples, seed, options)


@public_in("gbsfast.samples")
def torontonian_sample_classical_state(
    cov: ArrayLike,
    samples: int,
    mean: ArrayLike | None = None,
    hbar: float = 2,
    atol: float = 1e-08,
    *,
    seed: Seed = None,
    **options: Unpack[RunOptions],
) -> NDArray[np.int64]:
    """`hafnian_sample_classical_state` for threshold detectors."""
    return _drawn(*_amplitudes(cov, mean, hbar, atol), True, samples, seed, options)


@public_in("gbsfast.csamples")
def generate_thermal_samples(
    ls: ArrayLike,
    O: ArrayLike,  # noqa: E741
    num_samples: int = 1,
    *,
    seed: Seed = None,
    **options: Unpack[RunOptions],
) -> list[NDArray[np.int64]]:
    """Return a list of photon-number patterns of thermal states behind the network `O`.

    Input `k` has `ls[k] / (1 - ls[k])` photons on average. The options are `threads`, `progress`
    and `max_seconds`.
    """
    ratios, network = real_array(ls, "ls", 1), float_array(O, "O", 2)
    shots, (modes, inputs) = max(whole("num_samples", num_samples), 0), network.shape
    if inputs != len(ratios):
        raise ValueError(f"O needs a column for each of the {len(ratios)} inputs, not {inputs}.")
    if not (ratios.min(initial=0) >= 0 and ratios.max(initial=0) < 1):
        raise ValueError("ls must be at least 0 and below 1.")
    _core.require_memory(float(shots) * (_ROW_BYTES + 8 * modes) + 64 * network.size)
    scaled = network * np.sqrt(ratios / (2 - 2 * ratios))
    both = np.concatenate([scaled, 1j * scaled], 1)
    spread = np.concatenate([both.real, both.imag])
    return list(_drawn(spread, np.zeros(2 * modes), False, shots, seed, options))


def _amplitudes(cov: Any, mean: Any, hbar: Any, atol: float) -> tuple[NDArray[Any], NDArray[Any]]:
    """A root of the covariance of the amplitudes' real and imaginary parts, and their mean."""
    covariance = real_array(cov, "The covariance matrix", 2)
    size, hbar = len(covariance), positive_number("hbar", plain(hbar))
    values, axes = dense_work(size, 6, _excess, covariance, hbar, atol)
    centre = np.zeros(size) if mean is None else real_array(mean, "The mean", 1)
    if len(centre) != size:
        raise ValueError(f"The mean must have the shape ({size},), not {centre.shape}.")
    first = values.searchsorted(0, "right")
    return axes[:, first:] * np.sqrt(values[first:] / (2 * hbar)), centre / math.sqrt(2 * hbar)


def _excess(covariance: NDArray[Any], hbar: float, atol: float) -> tuple[NDArray[Any], ...]:
    """The eigenvalues and the eigenvectors of the covariance less the vacuum's."""
    size, largest = len(covariance), np.abs(covariance).max(initial=0)
    if covariance.shape[1] != size or size % 2:
        cause = f"its shape is {covariance.shape}"
    elif not math.isfinite(largest):
        cause = "it contains NaNs or infinities"
    elif np.abs(covariance - covariance.T).max(initial=0) > atol + 1e-5 * largest:
        cause = "it is not symmetric"
    else:
        values, axes = np.linalg.eigh(covariance - hbar / 2 * np.eye(size))
        if not size or values[0] >= -atol - _ROUNDING * size * largest:
            return values, axes
        cause = f"a variance is {-values[0]:.1e} below the vacuum's"
    raise ValueError(f"Not a classical covariance matrix: {cause}.")


def _drawn(
    spread: NDArray[Any],
    centre: NDArray[Any],
    threshold: bool,
    samples: int,
    seed: Seed,
    options: Mapping[str, Any],
) -> Any:
    shots = not_negative("samples", samples)
    arguments = spread, centre, threshold, shots, core_seed(seed)
    return asked(_core.classical_samples, arguments, options).reshape(shots, len(centre) // 2)
