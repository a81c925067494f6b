"""Exact samples of Gaussian states, with The Walrus's signatures.

One seed gives the same samples on any number of threads. Without a seed, `numpy.random.seed` makes
a run repeatable.
"""

from gbsfast._gaussian import (
    hafnian_sample_graph,
    hafnian_sample_state,
    threshold_detection_prob,
    torontonian_sample_graph,
    torontonian_sample_state,
)
from gbsfast._walrus.kernels import (
    generate_hafnian_sample,
    generate_torontonian_sample,
    hafnian_sample_classical_state,
    hafnian_sample_graph_rank_one,
    photon_number_sampler,
    torontonian_sample_classical_state,
)
from gbsfast._walrus.light.normal_modes import decompose_cov
from gbsfast._walrus.light.random_matrices import seed

__all__ = [
    "decompose_cov",
    "generate_hafnian_sample",
    "generate_torontonian_sample",
    "hafnian_sample_classical_state",
    "hafnian_sample_graph",
    "hafnian_sample_graph_rank_one",
    "hafnian_sample_state",
    "photon_number_sampler",
    "seed",
    "threshold_detection_prob",
    "torontonian_sample_classical_state",
    "torontonian_sample_graph",
    "torontonian_sample_state",
]
