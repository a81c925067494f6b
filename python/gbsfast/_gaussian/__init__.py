"""Gaussian states: their probabilities, samples and decompositions."""

from .decompositions import blochmessiah, symplectic_eigenvals, takagi, williamson
from .draw import draw_successes
from .patterns import click_chances, photon_chances
from .preparation import Given
from .probabilities import click_probability, photon_probability, threshold_detection_prob
from .recent import prepared
from .samplers import (
    hafnian_sample_graph,
    hafnian_sample_state,
    torontonian_sample_graph,
    torontonian_sample_state,
)
from .state import GaussianState, core_state, is_pure_within

__all__ = [
    "GaussianState",
    "Given",
    "blochmessiah",
    "click_chances",
    "click_probability",
    "core_state",
    "draw_successes",
    "hafnian_sample_graph",
    "hafnian_sample_state",
    "is_pure_within",
    "photon_chances",
    "photon_probability",
    "prepared",
    "symplectic_eigenvals",
    "takagi",
    "threshold_detection_prob",
    "torontonian_sample_graph",
    "torontonian_sample_state",
    "williamson",
]
