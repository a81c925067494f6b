"""Graphs as Gaussian states whose photon statistics count their perfect matchings."""

from .choice import encode
from .encoding import Encoding
from .extensions import extend, extend_complete, extend_edge_removed

__all__ = ["Encoding", "encode", "extend", "extend_complete", "extend_edge_removed"]
