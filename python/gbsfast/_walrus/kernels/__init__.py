"""The Walrus's functions that are exponential or hot, and so run in the core."""

from .classical import (
    generate_thermal_samples,
    hafnian_sample_classical_state,
    torontonian_sample_classical_state,
)
from .cumulants import click_cumulant, photon_number_cumulant
from .draws import generate_hafnian_sample, generate_torontonian_sample, photon_number_sampler
from .grouped_clicks import grouped_click_probabilities, grouped_click_probabilities_squeezed
from .marginals import n_body_marginals
from .matrix_functions import brs, lmtl, low_rank_hafnian, mtl, ubrs
from .moments import (
    normal_ordered_expectation,
    photon_number_expectation,
    photon_number_moment,
    photon_number_squared_expectation,
    s_ordered_expectation,
)
from .squeezers import hafnian_sample_graph_rank_one, sample

__all__ = [
    "brs",
    "click_cumulant",
    "generate_hafnian_sample",
    "generate_thermal_samples",
    "generate_torontonian_sample",
    "grouped_click_probabilities",
    "grouped_click_probabilities_squeezed",
    "hafnian_sample_classical_state",
    "hafnian_sample_graph_rank_one",
    "lmtl",
    "low_rank_hafnian",
    "mtl",
    "n_body_marginals",
    "normal_ordered_expectation",
    "photon_number_cumulant",
    "photon_number_expectation",
    "photon_number_moment",
    "photon_number_sampler",
    "photon_number_squared_expectation",
    "s_ordered_expectation",
    "sample",
    "torontonian_sample_classical_state",
    "ubrs",
]
