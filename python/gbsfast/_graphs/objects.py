"""Listings of matrices and of other libraries' graphs."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Number
from typing import Any

import numpy as np

from .._arrays import number_array, square_matrix
from .graph import require_size
from .listing import Listing

_chain = itertools.chain.from_iterable


def from_matrix(matrix: Any, labels: Sequence[Hashable] | None = None) -> Listing:
    """List the non-zero entries of a dense or SciPy sparse adjacency matrix."""
    if hasattr(matrix, "tocoo"):
        if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
            raise ValueError(f"Input matrix must be square, but its shape is {matrix.shape}.")
        require_size(matrix.shape[0], matrix.nnz // 2)
        if hasattr(matrix, "check_format"):
            # SciPy's compiled routines trust the indices.
            matrix.check_format(full_check=True)
        matrix = matrix.tocoo(copy=True)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        rows, columns, values = matrix.row, matrix.col, number_array(matrix.data)
    else:
        matrix = square_matrix(matrix)
        require_size(len(matrix), int(np.count_nonzero(matrix)) // 2)
        rows, columns = np.nonzero(matrix)
        values = matrix[rows, columns]
    if values.dtype.kind in "fc":
        for bad in np.flatnonzero(~np.isfinite(values))[:1]:
            entry = f"entry [{rows[bad]}, {columns[bad]}] is {values[bad]}"
            fault = "NaNs" if np.isnan(values[bad]) else "infinities"
            raise ValueError(f"Input matrix must not contain {fault}: {entry}.")
    labels = range(matrix.shape[0]) if labels is None else labels
    return Listing(
        labels, np.column_stack([rows, columns]), True, {"weight": values}, is_matrix=True
    )


def from_networkx(graph: Any) -> Listing:
    if graph.is_directed() or graph.is_multigraph():
        return from_edges(list(graph), graph.edges(data=True), graph.is_directed())
    # The commonest input takes no step of Python for each edge.
    require_size(len(graph))
    rows = dict(graph.adjacency())
    position = dict(zip(rows, itertools.count()))
    heads = np.fromiter(map(position.__getitem__, _chain(rows.values())), np.int64)
    tails = np.arange(len(rows)).repeat(np.fromiter(map(len, rows.values()), np.int64))
    data = list(_chain(row.values() for row in rows.values()))
    once = tails <= heads
    columns = _columns(list(itertools.compress(data, once.tolist()))) if any(data) else {}
    arcs = np.array([tails[once], heads[once]]).T
    return Listing(list(rows), arcs, False, columns, is_simple=2 * len(arcs) == len(data))


def from_rustworkx(graph: Any) -> Listing:
    def attributes(payload: Any) -> Mapping[str, Any]:
        if isinstance(payload, Number):
            return {"weight": payload}
        return payload if isinstance(payload, Mapping) else {}

    edges = ((a, b, attributes(payload)) for a, b, payload in graph.weighted_edge_list())
    return from_edges(list(graph.node_indices()), edges, hasattr(graph, "in_degree"))


def from_edges(
    labels: Sequence[Hashable],
    edges: Iterable[tuple[Hashable, Hashable, Mapping[str, Any]]],
    directed: bool | None,
) -> Listing:
    """List edges that are given by their ends' labels and their attributes."""
    require_size(len(labels))
    position = {label: index for index, label in enumerate(labels)}
    arcs, data = [], []
    for first, second, attributes in edges:
        arcs.append((position[first], position[second]))
        data.append(attributes)
    return Listing(labels, arcs, directed, _columns(data))


def _columns(data: list[Mapping[str, Any]]) -> dict[str, list[Any]]:
    names = dict.fromkeys(_chain(data))
    return {name: [attributes.get(name) for attributes in data] for name in names}
