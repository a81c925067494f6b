"""The Fock tensors of states and unitaries, and what detectors make of them."""

from gbsfast._fock import fock_tensor
from gbsfast._walrus.fock_tensors import probabilities, pure_state_amplitude, state_vector
from gbsfast._walrus.kernels import n_body_marginals
from gbsfast._walrus.light.checks import find_classical_subsystem
from gbsfast._walrus.light.detectors import (
    loss_mat,
    tvd_cutoff_bounds,
    update_probabilities_with_loss,
    update_probabilities_with_noise,
)
from gbsfast._walrus.operators import density_matrix, density_matrix_element

__all__ = [
    "density_matrix",
    "density_matrix_element",
    "find_classical_subsystem",
    "fock_tensor",
    "loss_mat",
    "n_body_marginals",
    "probabilities",
    "pure_state_amplitude",
    "state_vector",
    "tvd_cutoff_bounds",
    "update_probabilities_with_loss",
    "update_probabilities_with_noise",
]
