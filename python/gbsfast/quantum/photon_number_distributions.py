"""The distribution of the total photon number."""

from gbsfast._walrus.light.distributions import (
    characteristic_function,
    pure_state_distribution,
    total_photon_number_distribution,
)

__all__ = ["characteristic_function", "pure_state_distribution", "total_photon_number_distribution"]
