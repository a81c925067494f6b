"""Means and covariances of photon numbers and of clicks."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .inputs import Array, Reals, above_vacuum, phase_space_matrix, phase_space_state, valid_hbar
from .modes import reduced_gaussian

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def photon_number_mean(mu: ArrayLike, cov: ArrayLike, j: Any, hbar: float = 2) -> Any:
    """Return the mean photon number of mode `j`."""
    mean, matrix, modes = phase_space_state(mu, cov)
    k, vacuum = j + modes, valid_hbar(hbar) / 2
    x, p = mean[j], mean[k]
    return ((matrix[j, j] - vacuum) + (matrix[k, k] - vacuum) + x * x + p * p) / (2 * hbar)


def photon_number_mean_vector(mu: ArrayLike, cov: ArrayLike, hbar: float = 2) -> Array:
    """Return the mean photon number of each mode."""
    mean, matrix, modes = phase_space_state(mu, cov)
    light = matrix.diagonal() - valid_hbar(hbar) / 2 + mean * mean
    return (light[:modes] + light[modes:]) / (2 * hbar)


def photon_number_covmat(mu: ArrayLike, cov: ArrayLike, hbar: float = 2) -> Reals:
    """Return the covariance matrix of the photon numbers."""
    mean, matrix, modes = phase_space_state(mu, cov)
    excess, shift = above_vacuum(matrix, hbar), mean / hbar**0.5
    terms = excess * (excess / 2 + shift[:, None] * shift)
    terms.ravel()[:: 2 * modes + 1] += (excess.diagonal() + shift * shift) / 2
    rows = terms[:modes].real + terms[modes:].real
    return rows[:, :modes] + rows[:, modes:]


def photon_number_covar(mu: ArrayLike, cov: ArrayLike, j: int, k: int, hbar: float = 2) -> Any:
    """Return the covariance of the photon numbers of modes `j` and `k`."""
    mean, matrix = reduced_gaussian(mu, cov, [j] if j == k else [j, k])
    mean = mean.ravel()
    if j == k or (j - k) % (len(np.asarray(mu)) // 2) == 0:
        step = len(mean) // 2
        return mean_photon_number(mean[::step], matrix[::step, ::step], hbar)[1]
    between = matrix[::2, 1::2] / valid_hbar(hbar)
    return (between * between).sum() / 2 + mean[::2].dot(between).dot(mean[1::2]) / hbar


def mean_photon_number(mu: ArrayLike, cov: ArrayLike, hbar: float = 2) -> tuple[Any, Any]:
    """Return the mean and the variance of the photon number, of all the modes together.

    >>> [float(number) for number in mean_photon_number([0, 0], [[3, 0], [0, 3]])]
    [1.0, 2.0]
    """
    mean, matrix, _ = phase_space_state(mu, cov)
    excess = above_vacuum(matrix, hbar)
    photons, entries = (excess.trace() + mean.dot(mean) / hbar) / 2, excess.ravel()
    return photons, photons + entries.dot(entries) / 2 + mean.dot(excess).dot(mean) / hbar


def mean_clicks(cov: ArrayLike, hbar: float = 2) -> np.float64:
    """Return the mean number of threshold detectors that click, for a state without a mean."""
    return 0.0 - np.expm1(_dark_logarithms(*_own_excess(cov, hbar)[1:])).sum()


def variance_clicks(cov: ArrayLike, hbar: float = 2) -> np.float64:
    """Return the variance of that number."""
    excess, xx, xp, pp = _own_excess(cov, hbar)
    modes, logarithms = len(xx), _dark_logarithms(xx, xp, pp)
    dark = np.exp(logarithms)
    if modes == 1:
        return 0.0 - dark @ np.expm1(logarithms)
    # In units in which each mode's own Husimi covariance is I, two modes stay dark together more
    # often than by chance: by 1 / √(1 - σ²) for each singular value σ of the block between them.
    first, slope, second = (1 + xx) ** -0.5, xp / (1 + xx), dark * np.sqrt(1 + xx)
    for _ in range(2):
        top, bottom = excess[:modes].T, excess[modes:].T
        excess = np.concatenate((top * first, (bottom - top * slope) * second), 1)
    (a, b), (c, d) = excess.reshape(2, modes, 2, modes).transpose(0, 2, 1, 3)
    turning, mirroring = np.hypot(a + d, b - c) / 2, np.hypot(a - d, b + c) / 2
    values = np.array((turning + mirroring, turning - mirroring))
    values[:, range(modes), range(modes)] = 0
    gains = np.expm1(-0.5 * np.log1p(-np.minimum(values * values, 1 - 2.0**-53)).sum(0))
    return dark @ (gains @ dark - np.expm1(logarithms))


def number_means(T: ArrayLike, rs: ArrayLike) -> Reals:
    """Return the mean photon numbers that distinguishable squeezers `rs` give behind `T`."""
    chances, photons = _sources(T, rs)
    return chances @ photons


def number_cov(T: ArrayLike, rs: ArrayLike) -> Reals:
    """Return the covariance matrix of those photon numbers."""
    chances, photons = _sources(T, rs)
    return (chances * (photons * (2 * photons + 1))) @ chances.T + np.diag(chances @ photons)


def _sources(T: ArrayLike, rs: ArrayLike) -> tuple[Reals, Reals]:
    chances, photons = abs(np.asarray(T)) ** 2, np.sinh(np.asarray(rs)) ** 2
    if chances.ndim != 2 or len(photons.tolist()) != chances.shape[1]:
        raise ValueError(f"T needs a column for each of rs: got {chances.shape}, {photons.shape}.")
    return chances, photons


def _own_excess(cov: ArrayLike, hbar: float) -> tuple[Reals, Reals, Reals, Reals]:
    """The excess over the vacuum, and the three entries of it that belong to each mode."""
    matrix, modes = phase_space_matrix(cov)
    excess = above_vacuum(matrix.real, hbar)
    return excess, excess.diagonal()[:modes], excess.diagonal(modes), excess.diagonal()[modes:]


def _dark_logarithms(xx: Reals, xp: Reals, pp: Reals) -> Reals:
    return -0.5 * np.log1p(xx + pp + (xx * pp - xp * xp))
