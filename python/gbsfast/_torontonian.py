"""The private module of The Walrus from which its clients import torontonians."""

from gbsfast._gaussian import threshold_detection_prob
from gbsfast._matrices import ltor, tor

__all__ = ["ltor", "threshold_detection_prob", "tor"]
