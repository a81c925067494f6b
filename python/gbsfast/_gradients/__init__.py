"""Derivatives for NumPy, and what the adapters for JAX and PyTorch share.

The adapters themselves are `with_jax` and `with_torch`, which only their public modules import.
"""

from .matrices import hafnian_repeated_grad, perm_grad, permanent_repeated_grad, tor_grad
from .states import (
    amplitudes_grad,
    click_probability_grad,
    density_matrix_grad,
    photon_probability_grad,
    probabilities_grad,
)

__all__ = [
    "amplitudes_grad",
    "click_probability_grad",
    "density_matrix_grad",
    "hafnian_repeated_grad",
    "perm_grad",
    "permanent_repeated_grad",
    "photon_probability_grad",
    "probabilities_grad",
    "tor_grad",
]
