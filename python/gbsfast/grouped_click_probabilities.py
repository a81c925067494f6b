"""Estimates of the distribution of the total number of clicks."""

from gbsfast._walrus.kernels import (
    grouped_click_probabilities,
    grouped_click_probabilities_squeezed,
)

__all__ = ["grouped_click_probabilities", "grouped_click_probabilities_squeezed"]
