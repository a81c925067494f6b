"""Random gates and states. After `numpy.random.seed`, they are those that The Walrus draws."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._runtime import Seed
from .gates import interferometer
from .inputs import Array, Reals, valid_hbar


def seed(seed_val: int | None = None) -> None:
    """Seed NumPy's global generator, from which a call without `seed=` draws."""
    np.random.seed(seed_val)


def randnc(*arg: int, seed: Seed = None) -> Any:
    """Return an array of this shape, with standard normal real and imaginary parts."""
    source, shape = _source(seed), arg or None
    return source.standard_normal(shape) + 1j * source.standard_normal(shape)


def random_interferometer(N: int, real: bool = False, *, seed: Seed = None) -> Array:
    """Return a unitary matrix from the Haar measure, or with `real` an orthogonal one."""
    return _haar(1, N, real, _source(seed))[0]


def random_block_interferometer(
    N: int, top_one: bool = True, real: bool = False, *, seed: Seed = None
) -> Array:
    """Return one layer of random beam splitters. With `top_one`, the first mode has none."""
    return _layer(N, top_one, real, _source(seed))


def random_banded_interferometer(
    N: int, w: int, top_one_init: bool = True, real: bool = False, *, seed: Seed = None
) -> Array:
    """Return a random unitary matrix with `w` diagonals on each side: `w` alternating layers."""
    if not 0 <= w < N:
        raise ValueError(f"The bandwidth can be at most {N - 1}, and at least 0, but it is {w}.")
    source = _source(seed)
    if w == N - 1:
        return _haar(1, N, real, source)[0]
    unitary = np.diag(_haar(N, 1, real, source).ravel())
    for layer in range(w):
        unitary = unitary @ _layer(N, bool(top_one_init) ^ bool(layer % 2), real, source)
    return unitary


def random_symplectic(
    N: int,
    passive: bool = False,
    block_diag: bool = False,
    scale: float = 1.0,
    *,
    seed: Seed = None,
) -> Reals:
    """Return random squeezers, of strengths near `scale`, between two random interferometers.

    With `passive` it is one interferometer, and with `block_diag` it keeps `x` and `p` apart.
    """
    source = _source(seed)
    unitaries = _haar(1 if passive else 2, N, block_diag, source)
    if passive:
        return interferometer(unitaries[0])
    strengths = scale * np.hypot(*source.standard_normal((2, N)))
    stretches = np.exp(np.concatenate((-strengths, strengths)))
    return interferometer(unitaries[0]) * stretches @ interferometer(unitaries[1])


def random_covariance(
    N: int, hbar: float = 2, pure: bool = False, block_diag: bool = False, *, seed: Seed = None
) -> Reals:
    """Return the covariance matrix of thermal light, or the vacuum, after `random_symplectic`."""
    generator = None if seed is None else _source(seed)
    frame = random_symplectic(N, block_diag=block_diag, seed=generator)
    if not pure:
        spreads = np.sqrt(2 * _source(generator).random(N) + 1)
        frame *= np.concatenate((spreads, spreads))
    return valid_hbar(hbar) / 2 * (frame @ frame.T)


def _source(seed: Seed) -> Any:
    return np.random if seed is None else np.random.default_rng(seed)


def _haar(count: int, size: int, real: bool, source: Any) -> Array:
    """A stack of them. With positive pivots, a QR decomposition is unique and so is invariant."""
    parts = source.standard_normal((count, 1 if real else 2, size, size))
    entries = parts[:, 0] if real else parts[:, 0] + 1j * parts[:, 1]
    if size <= 1 or not count:
        return entries / abs(entries)
    unitaries, upper = np.linalg.qr(entries)
    pivots = upper.diagonal(0, 1, 2)[:, None]
    return unitaries * (pivots / abs(pivots))


def _layer(size: int, top_one: bool, real: bool, source: Any) -> Array:
    unitary, first = np.zeros((size, size), float if real else complex), int(bool(top_one))
    starts = range(first, size - 1, 2)
    for start, splitter in zip(starts, _haar(len(starts), 2, real, source), strict=True):
        unitary[start : start + 2, start : start + 2] = splitter
    alone = [*range(min(first, size)), *range(first + 2 * len(starts), size)]
    unitary[alone, alone] = _haar(len(alone), 1, real, source).ravel()
    return unitary
