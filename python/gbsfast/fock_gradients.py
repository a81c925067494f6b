"""The Fock matrices of the usual gates and their derivatives, with The Walrus's signatures.

An entry's error is below 1e-12 of the largest, or comes with a `PrecisionWarning`.
"""

from gbsfast._fock import (
    beamsplitter,
    displacement,
    grad_beamsplitter,
    grad_displacement,
    grad_mzgate,
    grad_squeezing,
    grad_two_mode_squeezing,
    mzgate,
    squeezing,
    two_mode_squeezing,
)

__all__ = [
    "beamsplitter",
    "displacement",
    "grad_beamsplitter",
    "grad_displacement",
    "grad_mzgate",
    "grad_squeezing",
    "grad_two_mode_squeezing",
    "mzgate",
    "squeezing",
    "two_mode_squeezing",
]
