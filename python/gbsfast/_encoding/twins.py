"""Twins: vertices with the same neighbours, and the same weights to them, apart from each other."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .spectrum import Reals


def twin_classes(adjacency: Reals) -> tuple[NDArray[np.intp], Reals]:
    """Return each vertex's class, and the weights between classes.

    The diagonal holds the weight inside a class, which is 0 for a single vertex.
    """
    size = len(adjacency)
    # Hash the rows. Twins' hashes agree once each row's own entry is set to their common weight.
    codes = (adjacency + 0.0).view(np.uint64)
    codes = codes ^ (codes >> np.uint64(32))
    keys = np.random.default_rng(0).integers(2**64, size=size, dtype=np.uint64)
    hashes = codes @ keys
    first_twin = np.arange(size)
    inner = np.zeros(size)
    for vertex in range(size):
        if first_twin[vertex] != vertex:
            continue
        alike = hashes[vertex] + codes[vertex] * keys[vertex] == hashes + codes[vertex] * keys
        for other in np.flatnonzero(alike[vertex + 1 :]) + vertex + 1:
            differences = np.flatnonzero(adjacency[vertex] != adjacency[other])
            if set(differences.tolist()) <= {vertex, other}:
                first_twin[other], inner[vertex] = vertex, adjacency[vertex, other]
    firsts, classes = np.unique(first_twin, return_inverse=True)
    return classes, adjacency[np.ix_(firsts, firsts)] + np.diag(inner[firsts])
