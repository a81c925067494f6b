"""Drawing samples of a Gaussian state, and reading those that a device drew."""

from .draw import draw_patterns, draw_successes
from .files import read_samples

__all__ = ["draw_patterns", "draw_successes", "read_samples"]
