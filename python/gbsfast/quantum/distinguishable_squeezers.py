"""Photon numbers of squeezers whose light does not interfere."""

from gbsfast._walrus.kernels import sample
from gbsfast._walrus.light.statistics import number_cov, number_means

__all__ = ["number_cov", "number_means", "sample"]
