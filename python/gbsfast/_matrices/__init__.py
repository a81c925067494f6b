"""The matrix functions, with The Walrus's names. They need nothing but NumPy."""

from .hafnian import hafnian, hafnian_banded, hafnian_grad, hafnian_sparse
from .permanent import perm, permanent_repeated
from .repeated import hafnian_repeated, loop_hafnian, reduction
from .torontonian import ltor, tor

__all__ = [
    "hafnian",
    "hafnian_banded",
    "hafnian_grad",
    "hafnian_repeated",
    "hafnian_sparse",
    "loop_hafnian",
    "ltor",
    "perm",
    "permanent_repeated",
    "reduction",
    "tor",
]
