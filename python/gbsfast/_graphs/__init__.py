"""Graphs, from the objects and files that people have."""

from .convert import GraphLike, Weight, as_graph
from .files import read_graph, read_graphs
from .graph import Graph

__all__ = ["Graph", "GraphLike", "Weight", "as_graph", "read_graph", "read_graphs"]
