"""Entropies and negativity."""

from gbsfast._walrus.light.normal_modes import (
    entanglement_entropy,
    log_negativity,
    vonneumann_entropy,
)

__all__ = ["entanglement_entropy", "log_negativity", "vonneumann_entropy"]
