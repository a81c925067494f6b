"""Seeded Gaussian states at hbar = 2, in xxpp order."""

import numpy as np
import scipy.stats


def interferometer(modes, seed=0):
    unitary = scipy.stats.unitary_group.rvs(modes, random_state=seed) if modes > 1 else np.eye(1)
    return np.block([[unitary.real, -unitary.imag], [unitary.imag, unitary.real]])


def squeezed(squeezing, seed=0, transmission=1.0):
    """Squeezers, a random interferometer, and then uniform loss."""
    mixing, logs = interferometer(len(squeezing), seed), 2 * np.asarray(squeezing, float)
    pure = (mixing * np.exp(np.concatenate([-logs, logs]))) @ mixing.T
    return transmission * (pure + pure.T) / 2 + (1 - transmission) * np.eye(len(pure))


def click_matrix(covariance):
    """The torontonian's argument, exactly Hermitian."""
    identity = np.eye(len(covariance))
    amplitudes = np.kron([[1, 1j], [1, -1j]], np.eye(len(covariance) // 2))
    real = identity - np.linalg.inv((covariance + identity) / 2)
    matrix = amplitudes @ real @ amplitudes.conj().T / 2
    return (matrix + matrix.conj().T) / 2
