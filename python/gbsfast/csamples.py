"""Samples of thermal light whose kernel is a positive semidefinite matrix."""

from gbsfast._walrus.kernels import generate_thermal_samples
from gbsfast._walrus.light.graphs import rescale_adjacency_matrix, rescale_adjacency_matrix_thermal

__all__ = [
    "generate_thermal_samples",
    "rescale_adjacency_matrix",
    "rescale_adjacency_matrix_thermal",
]
