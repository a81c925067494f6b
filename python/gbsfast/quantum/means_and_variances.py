"""Moments and cumulants of photon numbers and of clicks."""

from gbsfast._walrus.kernels import (
    click_cumulant,
    normal_ordered_expectation,
    photon_number_cumulant,
    photon_number_expectation,
    photon_number_moment,
    photon_number_squared_expectation,
    s_ordered_expectation,
)
from gbsfast._walrus.light.statistics import (
    mean_clicks,
    photon_number_covar,
    photon_number_covmat,
    photon_number_mean,
    photon_number_mean_vector,
    variance_clicks,
)

__all__ = [
    "click_cumulant",
    "mean_clicks",
    "normal_ordered_expectation",
    "photon_number_covar",
    "photon_number_covmat",
    "photon_number_cumulant",
    "photon_number_expectation",
    "photon_number_mean",
    "photon_number_mean_vector",
    "photon_number_moment",
    "photon_number_squared_expectation",
    "s_ordered_expectation",
    "variance_clicks",
]
