"""Gaussian states as pairs of a mean and a covariance matrix, with The Walrus's signatures.

A Fock tensor's error is below 1e-12 of its largest entry, and a single entry's below 1e-10 of
itself, or comes with a `PrecisionWarning`. Their keyword options are those of
`hermite_multidimensional`.
"""

from .adjacency_matrices import adj_scaling, adj_scaling_torontonian, adj_to_qmat
from .conversions import (
    Amat,
    Covmat,
    Qmat,
    Xmat,
    complex_to_real_displacements,
    real_to_complex_displacements,
    reduced_gaussian,
)
from .entanglement import entanglement_entropy, log_negativity, vonneumann_entropy
from .fock_tensors import (
    density_matrix,
    density_matrix_element,
    find_classical_subsystem,
    fock_tensor,
    loss_mat,
    n_body_marginals,
    probabilities,
    pure_state_amplitude,
    state_vector,
    tvd_cutoff_bounds,
    update_probabilities_with_loss,
    update_probabilities_with_noise,
)
from .gaussian_checks import fidelity, is_classical_cov, is_pure_cov, is_symplectic, is_valid_cov
from .means_and_variances import (
    click_cumulant,
    mean_clicks,
    normal_ordered_expectation,
    photon_number_covar,
    photon_number_covmat,
    photon_number_cumulant,
    photon_number_expectation,
    photon_number_mean,
    photon_number_mean_vector,
    photon_number_moment,
    photon_number_squared_expectation,
    s_ordered_expectation,
    variance_clicks,
)
from .photon_number_distributions import (
    characteristic_function,
    pure_state_distribution,
    total_photon_number_distribution,
)

# The Walrus's older names.
Means = real_to_complex_displacements
Beta = complex_to_real_displacements
total_photon_num_dist_pure_state = pure_state_distribution
gen_Qmat_from_graph = adj_to_qmat
find_scaling_adjacency_matrix = adj_scaling
find_scaling_adjacency_matrix_torontonian = adj_scaling_torontonian
mean_number_of_clicks = mean_clicks
variance_number_of_clicks = variance_clicks

__all__ = [
    "Amat",
    "Beta",
    "Covmat",
    "Means",
    "Qmat",
    "Xmat",
    "adj_scaling",
    "adj_scaling_torontonian",
    "adj_to_qmat",
    "characteristic_function",
    "click_cumulant",
    "complex_to_real_displacements",
    "density_matrix",
    "density_matrix_element",
    "entanglement_entropy",
    "fidelity",
    "find_classical_subsystem",
    "find_scaling_adjacency_matrix",
    "find_scaling_adjacency_matrix_torontonian",
    "fock_tensor",
    "gen_Qmat_from_graph",
    "is_classical_cov",
    "is_pure_cov",
    "is_symplectic",
    "is_valid_cov",
    "log_negativity",
    "loss_mat",
    "mean_clicks",
    "mean_number_of_clicks",
    "n_body_marginals",
    "normal_ordered_expectation",
    "photon_number_covar",
    "photon_number_covmat",
    "photon_number_cumulant",
    "photon_number_expectation",
    "photon_number_mean",
    "photon_number_mean_vector",
    "photon_number_moment",
    "photon_number_squared_expectation",
    "probabilities",
    "pure_state_amplitude",
    "pure_state_distribution",
    "real_to_complex_displacements",
    "reduced_gaussian",
    "s_ordered_expectation",
    "state_vector",
    "total_photon_num_dist_pure_state",
    "total_photon_number_distribution",
    "tvd_cutoff_bounds",
    "update_probabilities_with_loss",
    "update_probabilities_with_noise",
    "variance_clicks",
    "variance_number_of_clicks",
    "vonneumann_entropy",
]
