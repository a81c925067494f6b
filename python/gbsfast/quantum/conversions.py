"""Between the quadratures of a state and its complex amplitudes."""

from gbsfast._walrus.light.conversions import (
    Amat,
    Covmat,
    Qmat,
    Xmat,
    complex_to_real_displacements,
    real_to_complex_displacements,
)
from gbsfast._walrus.light.modes import reduced_gaussian

__all__ = [
    "Amat",
    "Covmat",
    "Qmat",
    "Xmat",
    "complex_to_real_displacements",
    "real_to_complex_displacements",
    "reduced_gaussian",
]
