"""The private module of The Walrus from which its clients import hafnians."""

from gbsfast._matrices import (
    hafnian,
    hafnian_banded,
    hafnian_repeated,
    hafnian_sparse,
    loop_hafnian,
    reduction,
)
from gbsfast._walrus.light.checks import input_validation
from gbsfast._walrus.light.matchings import matched_reps

__all__ = [
    "hafnian",
    "hafnian_banded",
    "hafnian_repeated",
    "hafnian_sparse",
    "input_validation",
    "loop_hafnian",
    "matched_reps",
    "reduction",
]
