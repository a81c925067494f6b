"""The public functions of The Walrus 0.22, by module, without the helpers of its own algorithms."""

from importlib import import_module

_LISTS = {
    "": """hafnian loop_hafnian hafnian_repeated reduction hafnian_sparse hafnian_banded
        matched_reps low_rank_hafnian hafnian_batched hermite_multidimensional interferometer
        grad_hermite_multidimensional perm permanent_repeated brs ubrs tor ltor
        threshold_detection_prob mtl lmtl version about""",
    "csamples": """rescale_adjacency_matrix_thermal rescale_adjacency_matrix
        generate_thermal_samples""",
    "decompositions": "williamson symplectic_eigenvals blochmessiah takagi pre_iwasawa iwasawa",
    "fock_gradients": """displacement grad_displacement squeezing grad_squeezing two_mode_squeezing
        grad_two_mode_squeezing beamsplitter grad_beamsplitter mzgate grad_mzgate""",
    "grouped_click_probabilities": """grouped_click_probabilities
        grouped_click_probabilities_squeezed""",
    "loop_hafnian_batch": "loop_hafnian_batch",
    "loop_hafnian_batch_gamma": "loop_hafnian_batch_gamma",
    "quantum": """pure_state_amplitude state_vector density_matrix_element density_matrix
        fock_tensor probabilities loss_mat update_probabilities_with_loss
        update_probabilities_with_noise find_classical_subsystem tvd_cutoff_bounds n_body_marginals
        adj_scaling adj_scaling_torontonian adj_to_qmat is_valid_cov is_pure_cov is_classical_cov
        fidelity is_symplectic reduced_gaussian Xmat Qmat Covmat Amat complex_to_real_displacements
        real_to_complex_displacements photon_number_mean photon_number_mean_vector
        photon_number_covar photon_number_covmat photon_number_expectation
        photon_number_squared_expectation photon_number_moment photon_number_cumulant
        normal_ordered_expectation mean_clicks variance_clicks s_ordered_expectation click_cumulant
        pure_state_distribution total_photon_number_distribution characteristic_function
        vonneumann_entropy entanglement_entropy log_negativity Means Beta
        total_photon_num_dist_pure_state gen_Qmat_from_graph find_scaling_adjacency_matrix
        find_scaling_adjacency_matrix_torontonian mean_number_of_clicks
        variance_number_of_clicks""",
    "quantum.distinguishable_squeezers": "sample number_means number_cov",
    "random": """randnc random_covariance random_symplectic random_interferometer
        random_block_interferometer random_banded_interferometer""",
    "reference": "T spm pmp rpmp rspm hafnian mtl",
    "samples": """decompose_cov generate_hafnian_sample hafnian_sample_state hafnian_sample_graph
        generate_torontonian_sample torontonian_sample_state torontonian_sample_graph
        hafnian_sample_classical_state torontonian_sample_classical_state photon_number_sampler seed
        hafnian_sample_graph_rank_one""",
    "symplectic": """expand expand_vector expand_passive reduced_state vacuum_state squeezing
        two_mode_squeezing interferometer passive_transformation loss mean_photon_number
        beam_splitter rotation sympmat is_symplectic xxpp_to_xpxp xpxp_to_xxpp""",
}
NAMES = [
    f"{module}.{name}".lstrip(".") for module, names in _LISTS.items() for name in names.split()
]


def find(package, name):
    module, _, function = f"{package}.{name}".rpartition(".")
    return getattr(import_module(module), function)
