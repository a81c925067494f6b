"""The matrix functions and the Gaussian state, differentiable in JAX."""

from ._gradients.with_jax import (
    GaussianState,
    amplitudes,
    click_probability,
    density_matrix,
    hafnian,
    hafnian_repeated,
    perm,
    permanent_repeated,
    photon_probability,
    probabilities,
    tor,
)

__all__ = [
    "GaussianState",
    "amplitudes",
    "click_probability",
    "density_matrix",
    "hafnian",
    "hafnian_repeated",
    "perm",
    "permanent_repeated",
    "photon_probability",
    "probabilities",
    "tor",
]
