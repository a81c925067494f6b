"""Gates and channels as matrices on the quadratures, in `xxpp` order."""

from gbsfast._walrus.light.channels import loss, passive_transformation, vacuum_state
from gbsfast._walrus.light.checks import is_symplectic
from gbsfast._walrus.light.gates import (
    beam_splitter,
    interferometer,
    rotation,
    squeezing,
    sympmat,
    two_mode_squeezing,
)
from gbsfast._walrus.light.modes import (
    expand,
    expand_passive,
    expand_vector,
    reduced_state,
    xpxp_to_xxpp,
    xxpp_to_xpxp,
)
from gbsfast._walrus.light.statistics import mean_photon_number

__all__ = [
    "beam_splitter",
    "expand",
    "expand_passive",
    "expand_vector",
    "interferometer",
    "is_symplectic",
    "loss",
    "mean_photon_number",
    "passive_transformation",
    "reduced_state",
    "rotation",
    "squeezing",
    "sympmat",
    "two_mode_squeezing",
    "vacuum_state",
    "xpxp_to_xxpp",
    "xxpp_to_xpxp",
]
