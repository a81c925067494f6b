"""The matrix functions, with The Walrus's names. They need nothing but NumPy."""

from .hafnian import hafnian, hafnian_banded, hafnian_grad, hafnian_sparse, is_asymmetry
from .permanent import perm, permanent_repeated
from .rational import whole_edges
from .repeated import hafnian_repeated, loop_hafnian, reduction, require_symmetric
from .sampled import draw_matchings, sampled_interval
from .sparse import listed_entries, nonzero_entries
from .torontonian import ltor, tor

__all__ = [
    "draw_matchings",
    "hafnian",
    "hafnian_banded",
    "hafnian_grad",
    "hafnian_repeated",
    "hafnian_sparse",
    "is_asymmetry",
    "listed_entries",
    "loop_hafnian",
    "ltor",
    "nonzero_entries",
    "perm",
    "permanent_repeated",
    "reduction",
    "require_symmetric",
    "sampled_interval",
    "tor",
    "whole_edges",
]
