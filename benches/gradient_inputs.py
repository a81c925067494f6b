"""The inputs that the benchmarks of gradients share between their environments."""

import numpy as np
import scipy.special
import scipy.stats


def unitary(size):
    return scipy.stats.unitary_group.rvs(size, random_state=0)


def gaussian(size, is_complex=False):
    parts = np.random.default_rng(0).normal(size=(2, size, size)) / np.sqrt(size)
    return parts[0] + 1j * parts[1] if is_complex else parts[0]


def symmetric(size, is_complex=False):
    return gaussian(size, is_complex) + gaussian(size, is_complex).T


def covariance(modes, transmission=0.7, squeezing=0.8):
    """Squeezers, a random interferometer and uniform loss, at hbar = 2."""
    mixing = unitary(modes)
    both = np.block([[mixing.real, -mixing.imag], [mixing.imag, mixing.real]])
    logs = 2 * np.linspace(0.8 * squeezing, squeezing, modes)
    pure = (both * np.exp(np.concatenate([-logs, logs]))) @ both.T
    return transmission * (pure + pure.T) / 2 + (1 - transmission) * np.eye(2 * modes)


def agree(ours, theirs, tolerance=1e-7):
    """Compares a value and a gradient, each beside its largest entry."""
    pairs = zip(map(np.asarray, ours), map(np.asarray, theirs), strict=True)
    return all(np.abs(a - b).max() <= tolerance * np.abs(a).max() for a, b in pairs)


# The task of examples/train_heralded_source.py, for the peers.
CUTOFF, HERALD, TRANSMISSIONS, REWARD = 20, (1, 2), (0.98, 0.9, 0.9), 0.05
START = np.array([-0.3, 0.3, 0.2, 0.3, 0.6, 0.9])
SPLITTERS = [(0, 1), (1, 2), (0, 1)]


def cat(alpha=1.5):
    photons = np.arange(CUTOFF)
    return (
        photons % 2 * alpha**photons / np.sqrt(scipy.special.factorial(photons) * np.sinh(alpha**2))
    )


def through_loss():
    """For a pure state: the herald's chance by photon numbers, and the cat before each loss."""
    photons = np.arange(CUTOFF)
    counted = [
        scipy.stats.binom.pmf(n, photons, t) for n, t in zip(HERALD, TRANSMISSIONS[1:], strict=True)
    ]
    rows = [
        np.roll(cat(), lost) * np.sqrt(scipy.stats.binom.pmf(lost, photons, 1 - TRANSMISSIONS[0]))
        for lost in photons
    ]
    return np.outer(*counted), np.array(rows)
