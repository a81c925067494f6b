"""Trains a lossy source to herald a cat state: python examples/train_heralded_source.py [FILE]

Three squeezers meet in an interferometer. When two counters show one and two photons, the first
mode should hold the odd cat state |α⟩ - |-α⟩.
"""

import sys

import gbsfast.jax as gj
import jax
import jax.numpy as jnp
import matplotlib.pyplot as plt
import numpy as np
from scipy.special import factorial

MODES, CUTOFF, HERALD = 3, 20, {1: 1, 2: 2}
TRANSMISSIONS = np.array([0.98, 0.9, 0.9])
ALPHA, STEPS, RATE = 1.5, 120, 0.03
# What a tenfold chance of the herald is worth, in fidelity.
REWARD = 0.05

PHOTONS = np.arange(CUTOFF)
TARGET = PHOTONS % 2 * ALPHA**PHOTONS / np.sqrt(factorial(PHOTONS) * np.sinh(ALPHA**2))


def covariance(parameters):
    """The parameters are the squeezings, and the angles of splitters between neighbouring modes."""
    mixing = jnp.eye(MODES)
    for mode, angle in zip([0, 1, 0], parameters[MODES:], strict=True):
        splitter = jnp.array([[jnp.cos(angle), -jnp.sin(angle)], [jnp.sin(angle), jnp.cos(angle)]])
        mixing = mixing.at[mode : mode + 2].set(splitter @ mixing[mode : mode + 2])
    both = jnp.kron(jnp.eye(2), mixing)
    return both * jnp.exp(2 * jnp.concatenate([-parameters[:MODES], parameters[:MODES]])) @ both.T


def loss(parameters):
    state = gj.GaussianState(covariance(parameters)).with_loss(TRANSMISSIONS)
    heralded = state.density_matrix(CUTOFF, HERALD).real
    chance = jnp.trace(heralded)
    fidelity = TARGET @ heralded @ TARGET / chance
    return -fidelity - REWARD * jnp.log10(chance), (fidelity, chance)


@jax.jit
def step(parameters, mean, square):
    """One step of Adam, without the correction of its start."""
    gradient, figures = jax.grad(loss, has_aux=True)(parameters)
    mean, square = 0.9 * mean + 0.1 * gradient, 0.99 * square + 0.01 * gradient**2
    return (parameters - RATE * mean / jnp.sqrt(square + 1e-12), mean, square), figures


def start():
    return jnp.array([-0.3, 0.3, 0.2, 0.3, 0.6, 0.9]), jnp.zeros(2 * MODES), jnp.zeros(2 * MODES)


def main(file="train_heralded_source.png"):
    training, history = start(), []
    for _ in range(STEPS):
        training, figures = step(*training)
        history.append(figures)
    fidelities, chances = np.array(history).T
    print(f"fidelity {fidelities[-1]:.3f}, chance of the herald {chances[-1]:.4f}")
    print("squeezings and angles:", np.round(training[0], 3))

    figure, (upper, lower) = plt.subplots(2, sharex=True, figsize=(6.4, 4), layout="constrained")
    upper.plot(fidelities)
    upper.set(ylabel="fidelity with the cat", ylim=(0, 1))
    lower.semilogy(chances)
    lower.set(xlabel="step", ylabel="chance of the herald")
    figure.savefig(file, dpi=110)
    return fidelities


if __name__ == "__main__":
    jax.config.update("jax_enable_x64", True)
    main(*sys.argv[1:2])
