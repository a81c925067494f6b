"""The distribution of the total photon number of squeezed light."""

from __future__ import annotations

import cmath
import math
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._runtime import PrecisionWarning, TooLargeError, natural_number, warn_caller
from .checks import is_pure_cov
from .inputs import Reals, above_vacuum, scalar, transmission

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_MOST_PHOTONS = 2**22


def pure_state_distribution(
    cov: ArrayLike, cutoff: int = 50, hbar: float = 2, padding_factor: float = 2
) -> Reals:
    """Return the chance of each total below `cutoff`, for a pure state without a mean.

    No entry depends on those past the cutoff, so `padding_factor` has no effect.

    >>> pure_state_distribution(np.diag([4, 0.25]), 4).round(12).tolist()
    [0.8, 0.0, 0.144, 0.0]
    """
    if not is_pure_cov(cov, hbar):
        raise ValueError(f"The Gaussian state is not pure at hbar={hbar}.")
    chances = np.zeros(natural_number("cutoff", cutoff, 1))
    # The upper half of these is (exp(2r) - 1) / 2, for each squeezer.
    values = np.linalg.eigvalsh(above_vacuum(np.asarray(cov), hbar))
    values = values[len(values) // 2 :, None]
    pairs = np.arange(1, (cutoff + 1) // 2)
    steps = (values / (values + 1)) ** 2 * (1 - 0.5 / pairs)
    total = np.ones(1)
    for own in np.hstack((np.sqrt(2 * values + 1) / (values + 1), steps)).cumprod(1):
        total = np.convolve(total, own)[: len(own)]
    chances[: 2 * len(total) : 2] = total
    return chances


def total_photon_number_distribution(n: Any, k: Any, s: Any, eta: Any, pref: Any = 1.0) -> Any:
    """Return `pref**n` times the chance of `n` photons from `k` squeezers of strength `s`, of which
    the share `eta` arrives. Arrays broadcast."""
    arguments = n, k, s, eta, pref
    if not all(isinstance(argument, (int, float, complex, np.number)) for argument in arguments):
        kind = complex if np.iscomplexobj(pref) else float
        return np.vectorize(total_photon_number_distribution, [kind])(*arguments)[()]
    source = _source(k, s, eta)
    if n < 0 or n % 1:
        return np.float64(0)
    # Callers ask for one n after the other, so the table is rounded up and kept.
    logarithm = _logarithms(*source, 1 << int(n).bit_length())[int(n)]
    if size := abs(pref):
        return np.exp(logarithm + n * math.log(size)) * (pref / size) ** int(n)
    return np.exp(logarithm) * (n == 0)


def characteristic_function(
    k: float,
    s: float,
    eta: float,
    mu: complex,
    max_iter: int = 10000,
    delta: float = 1e-14,
    poly_corr: float | None = None,
) -> Any:
    """Return the mean of `n**poly_corr exp(mu n)` over `total_photon_number_distribution`.

    It is infinite where the sum diverges. Without `poly_corr` it has a closed form. With it, terms
    are added until they are below `delta` of the largest, and a `PrecisionWarning` tells when
    `max_iter` are too few.
    """
    count, photons, share = source = _source(k, s, eta)
    power = scalar("poly_corr", poly_corr or 0)
    if power < 0:
        raise ValueError(f"poly_corr must be at least 0, not {poly_corr}.")
    if count * photons * share == 0:
        return np.float64(power == 0)
    mu = np.asarray(mu).item()
    if mu.real > 300 or _depth(photons, share, mu.real) >= 1:
        return np.float64(math.inf)
    if power:
        return _weighted_sum(source, mu, power, int(max_iter), delta)
    depth = _depth(photons, share, mu)
    logarithm = cmath.log(1 - depth) if isinstance(mu, complex) else math.log1p(-depth)
    return np.exp(-count / 2 * logarithm)


def _source(k: Any, s: Any, eta: Any) -> tuple[float, float, float]:
    """The number of squeezers, the mean photon number of each, and the transmission."""
    if (count := scalar("k", k)) < 0:
        raise ValueError(f"k must be at least 0, not {k}.")
    return count, math.sinh(scalar("s", s)) ** 2, transmission(eta)


def _depth(photons: float, share: float, mu: complex) -> Any:
    """The generating function at `exp(mu)` is `(1 - depth) ** (-k / 2)`."""
    step = share * np.expm1(mu)
    return photons * step * (2 + step)


@lru_cache(maxsize=16)
def _logarithms(count: float, photons: float, share: float, length: int) -> Reals:
    """The chances obey a recurrence of Gegenbauer's kind, whose terms are all positive."""
    if length > _MOST_PHOTONS:
        raise TooLargeError(
            f"This needs totals past {_MOST_PHOTONS:,} photons, which is the limit."
        )
    spread = photons * share * (2 - share)
    single = 2 * photons * share * (1 - share) / (1 + spread)
    double = photons * share * share / (1 + spread)
    offset, before, chance = -count / 2 * math.log1p(spread), 0.0, 1.0
    logarithms = np.empty(length)
    for n in range(length):
        logarithms[n] = offset + math.log(chance) if chance else -math.inf
        after = (single * (n + count / 2) * chance + double * (n - 1 + count) * before) / (n + 1)
        before, chance = chance, after
        if (size := before + chance) and not 1e-20 < size < 1e20:
            offset, before, chance = offset + math.log(size), before / size, chance / size
    return logarithms


def _weighted_sum(
    source: tuple[float, float, float], mu: complex, power: float, most: int, delta: float
) -> Any:
    length = 32
    while True:
        length = min(2 * length, max(most, 3))
        totals = np.arange(1, length)
        terms = _logarithms(*source, length)[1:] + power * np.log(totals) + mu * totals
        if terms.real[-2:].max() < terms.real.max() + math.log(max(delta, 1e-300)):
            break
        if length >= most:
            message = f"The sum has not converged after max_iter={most} terms."
            warn_caller(message, PrecisionWarning)
            break
    return np.exp(terms).sum()
