"""The private module of The Walrus from which its clients import permanents."""

from gbsfast._matrices import perm, permanent_repeated
from gbsfast._walrus.kernels import brs, ubrs

__all__ = ["brs", "perm", "permanent_repeated", "ubrs"]
