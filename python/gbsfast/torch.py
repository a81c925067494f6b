"""The matrix functions and the Gaussian state, differentiable in PyTorch."""

from ._gradients.with_torch import (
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
