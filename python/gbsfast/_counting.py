"""Counting the perfect matchings of a graph."""

from __future__ import annotations

from typing import Any

from ._graphs import GraphLike, Weight, as_graph
from ._hafnian import hafnian
from ._run import Progress


def count_perfect_matchings(
    graph: GraphLike,
    *,
    weight: Weight = None,
    threads: int | None = None,
    progress: Progress = None,
    max_seconds: float | None = None,
) -> Any:
    """Return the exact number of perfect matchings."""
    adjacency = as_graph(graph, weight).adjacency()
    return hafnian(adjacency, threads=threads, progress=progress, max_seconds=max_seconds)
