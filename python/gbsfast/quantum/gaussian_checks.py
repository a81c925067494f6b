"""What kind of state a state is, and how near it is to another."""

from gbsfast._walrus.light.checks import is_classical_cov, is_pure_cov, is_symplectic, is_valid_cov
from gbsfast._walrus.light.normal_modes import fidelity

__all__ = ["fidelity", "is_classical_cov", "is_pure_cov", "is_symplectic", "is_valid_cov"]
