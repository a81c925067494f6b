"""The state whose kernel is a multiple of a graph's matrix."""

from gbsfast._walrus.light.graphs import adj_scaling, adj_scaling_torontonian, adj_to_qmat

__all__ = ["adj_scaling", "adj_scaling_torontonian", "adj_to_qmat"]
