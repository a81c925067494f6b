"""Graphs as Gaussian states whose photon statistics count their perfect matchings."""

from .choice import encode
from .encoding import Encoding

__all__ = ["Encoding", "encode"]
