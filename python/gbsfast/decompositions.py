"""Matrix decompositions of Gaussian optics, in `xxpp` order.

They hold for repeated, nearly repeated and zero values, and at any overall scale.
"""

from gbsfast._circuit import clements
from gbsfast._gaussian import blochmessiah, symplectic_eigenvals, takagi, williamson
from gbsfast._walrus.light.iwasawa import iwasawa, pre_iwasawa

__all__ = [
    "blochmessiah",
    "clements",
    "iwasawa",
    "pre_iwasawa",
    "symplectic_eigenvals",
    "takagi",
    "williamson",
]
