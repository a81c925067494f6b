"""Searches for an order of the vertices in which the matrix is `[[F, H], [H, F]]`.

Such an order pairs each vertex on the left with its mirror image on the right. The search places
one pair at a time, and strikes out the candidate pairs that would break the symmetry or would keep
`H` from being positive semidefinite.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .spectrum import Reals

Pairs: TypeAlias = list[tuple[int, int]]
Candidates: TypeAlias = NDArray[np.int32]
"""Two rows: the left vertices and the right ones."""

# Work is counted in candidates looked at, which makes the outcome the same on every machine.
_BUDGET = 60_000_000
_STEP_COST = 10_000


class GaveUp(Exception):
    """The search is not cheap for this graph."""


def candidate_splits(adjacency: Reals) -> Iterator[Pairs]:
    """Yield pairings with the block symmetry, missing none that has a mixed state."""
    size = len(adjacency)
    # Single precision hides rounding between mirror images. Each split is checked in full later.
    matrix = adjacency.astype(np.float32)
    candidates = _first_candidates(matrix)
    # Two complete searches take turns: one suits a dense H, as in cliques, and one a sparse H.
    searches = zip(_search(matrix, candidates, -1), _search(matrix, candidates, 1), strict=False)
    spent = 0
    for pairs, cost in itertools.chain.from_iterable(searches):
        spent += cost + _STEP_COST
        if spent > _BUDGET + 2 * _STEP_COST * size:
            raise GaveUp
        if 2 * len(pairs) == size:
            spent += size**3 // 100 + 5 * _STEP_COST
            yield sorted(pairs)


def _search(
    matrix: NDArray[np.float32], candidates: Candidates, h_penalty: int
) -> Iterator[tuple[Pairs, int]]:
    """Yield every partial pairing of a depth-first search, with the work that it took."""
    stack = [_options(matrix, candidates, [], h_penalty)]
    while stack:
        if (found := next(stack[-1], None)) is None:
            stack.pop()
            continue
        pairs, rest, cost = found
        yield pairs, cost
        stack.append(_options(matrix, rest, pairs, h_penalty))


def _first_candidates(matrix: NDArray[np.float32]) -> Candidates:
    from scipy.sparse import csgraph, csr_array

    colours = _colours(matrix)
    _, part = csgraph.connected_components(csr_array(matrix != 0))
    # With positive weights, a zero on H's diagonal spreads through its whole component, since F
    # and H commute. So a vertex is joined to its mirror image, or lies in another component.
    apart = part[:, None] != part if matrix.min() >= 0 else ~np.eye(len(matrix), dtype=bool)
    possible = (colours[:, None] == colours) & ((matrix > 0) | (apart & (matrix == 0)))
    return np.array(np.nonzero(possible), np.int32)


def _colours(matrix: NDArray[np.float32]) -> NDArray[np.intp]:
    """Classes of vertices that no symmetry leaves, by colour refinement with hashed sums."""
    rng = np.random.default_rng(0)
    rows, columns = np.nonzero(matrix)
    weights = np.unique(matrix[rows, columns], return_inverse=True)[1]
    edge_keys = rng.integers(2**63, size=weights.max() + 1, dtype=np.uint64)[weights]
    colours = np.zeros(len(matrix), np.intp)
    for _ in range(30):
        own, seen = rng.integers(2**63, size=(2, colours.max() + 1), dtype=np.uint64)
        hashes = own[colours]
        np.add.at(hashes, rows, edge_keys * seen[colours[columns]])
        previous, colours = colours, np.unique(hashes, return_inverse=True)[1]
        if colours.max() == previous.max():
            break
    return colours


def _options(
    matrix: NDArray[np.float32], candidates: Candidates, pairs: Pairs, h_penalty: int
) -> Iterator[tuple[Pairs, Candidates, int]]:
    """Try each pair for the vertex that has fewest. Yield what is then left, and the work done."""
    left, right = candidates
    placed = np.array(pairs, int).reshape(-1, 2)
    counts = np.bincount(candidates.ravel(), minlength=len(matrix)).astype(float)
    # Next to placed vertices, a wrong choice shows at once.
    if pairs:
        counts -= 0.5 * matrix[placed[-64:].ravel()].any(axis=0)
    counts[placed] = np.inf
    vertex = counts.argmin()
    # The two sides can swap, so the first vertex goes on the left.
    choices = candidates[:, (left == vertex) | ((right == vertex) & bool(pairs))]
    joins = matrix[np.ix_(choices[0], placed[:, 1])].sum(axis=1)
    for a, b in choices[:, np.argsort(h_penalty * joins, kind="stable")].T.tolist():
        kept = (left != a) & (left != b) & (right != a) & (right != b)
        kept &= (matrix[a][left] == matrix[b][right]) & (matrix[a][right] == matrix[b][left])
        rest = candidates[:, kept]
        minor = matrix[a][rest[1]] ** 2 <= matrix[a, b] * matrix[rest[0], rest[1]] * (1 + 1e-5)
        yield [*pairs, (a, b)], rest[:, minor], len(left)
