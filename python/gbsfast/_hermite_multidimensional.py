"""The private module of The Walrus from which its clients import Hermite polynomials."""

from gbsfast._fock import (
    grad_hermite_multidimensional,
    hafnian_batched,
    hermite_multidimensional,
    interferometer,
)

__all__ = [
    "grad_hermite_multidimensional",
    "hafnian_batched",
    "hermite_multidimensional",
    "interferometer",
]
