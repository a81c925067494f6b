"""Random gates and states.

Without `seed=` they follow `numpy.random.seed`, and are then those that The Walrus draws.
"""

from gbsfast._walrus.light.random_matrices import (
    randnc,
    random_banded_interferometer,
    random_block_interferometer,
    random_covariance,
    random_interferometer,
    random_symplectic,
)

__all__ = [
    "randnc",
    "random_banded_interferometer",
    "random_block_interferometer",
    "random_covariance",
    "random_interferometer",
    "random_symplectic",
]
