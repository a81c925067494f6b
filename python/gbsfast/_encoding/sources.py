"""What stands behind an encoding: the costly parts, which are worked out only on request."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np

from .. import _core
from .._counting import count_perfect_matchings
from .._graphs import Graph
from .spectrum import Reals, Spectrum


class Source(Protocol):
    def normal_modes(self) -> tuple[Spectrum, Reals]:
        """The kernel's eigenvalue pairs, one a mode, and the eigenvectors as columns."""

    def mode_vertices(self) -> Sequence[Hashable]: ...

    def log_count(self, **options: Any) -> float:
        """The logarithm of the absolute weighted count of perfect matchings."""


def pointless(vertices: int) -> ValueError:
    """The error for a graph without a perfect matching."""
    odd = f"an odd number of vertices ({vertices}), so " if vertices % 2 else ""
    return ValueError(
        f"The graph has {odd}no perfect matching. Encoding it is pointless: the count is 0, and "
        "the success pattern would never appear."
    )


@dataclass(eq=False)
class CountedGraph:
    """A graph that is worth encoding, and that remembers its count."""

    graph: Graph
    _log_count: float | None = field(default=None, init=False)

    def __post_init__(self) -> None:
        graph = self.graph
        if graph.weights is not None and graph.weights.dtype.kind == "c":
            raise ValueError("An encoding needs real edge weights, and these are complex.")
        if graph.vertices == 0:
            raise ValueError("The graph has no vertices, so there is nothing to encode.")
        if not _core.has_perfect_matching(graph.vertices, graph.edges):
            raise pointless(graph.vertices)

    def adjacency(self) -> Reals:
        try:
            return self.graph.adjacency().astype(float)
        except OverflowError:
            raise ValueError("An edge weight is outside the range of double precision.") from None

    def log_count(self, **options: Any) -> float:
        if self._log_count is None:
            graph, log_unit = self._with_unit_weights()
            count = count_perfect_matchings(graph, weight=True, **options)
            self._log_count = math.log(abs(count)) + log_unit if count else -math.inf
        return self._log_count

    def _with_unit_weights(self) -> tuple[Graph, float]:
        """Scale real weights to about 1, so that their count stays within range."""
        graph = self.graph
        if graph.weights is None or graph.weights.dtype.kind != "f":
            return graph, 0.0
        shift = round(float(np.log2(np.abs(graph.weights)).mean()))
        scaled = replace(graph, weights=np.ldexp(graph.weights, -shift))
        return scaled, shift * math.log(2) * (graph.vertices // 2)


@dataclass(frozen=True, eq=False)
class GraphSource:
    """A graph whose kernel has been diagonalised."""

    counted: CountedGraph
    spectrum: Spectrum
    basis: Reals
    vertices: Sequence[Hashable]

    def normal_modes(self) -> tuple[Spectrum, Reals]:
        return self.spectrum, self.basis

    def mode_vertices(self) -> Sequence[Hashable]:
        return self.vertices

    def log_count(self, **options: Any) -> float:
        return self.counted.log_count(**options)
