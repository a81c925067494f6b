"""Lists matchings one by one, and sums over them: slow, plain, and good for symbols too."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterable, Iterator
from itertools import permutations, product
from operator import neg
from typing import Any, TypeAlias

import numpy as np

from .inputs import Array

Matching: TypeAlias = tuple[tuple[Any, Any], ...]


def T(n: int) -> int:
    """Return the number of matchings of `n` vertices in which a vertex may stay alone."""
    if n < 0 or n % 1:
        raise ValueError(f"n must be a non-negative integer, not {n}.")
    before, count = 1, 1
    for others in range(1, int(n)):
        before, count = count, count + others * before
    return count


def pmp(s: Iterable[Any]) -> Iterator[Matching]:
    """Yield the perfect matchings of the items of `s`, each as a tuple of pairs.

    >>> list(pmp(range(4)))
    [((0, 1), (2, 3)), ((0, 2), (1, 3)), ((0, 3), (1, 2))]
    """
    items = tuple(s)
    return iter(()) if len(items) % 2 else _matchings((), items, False)


def spm(s: Iterable[Any]) -> Iterator[Matching]:
    """Yield the matchings in which an item may also pair with itself."""
    return _matchings((), tuple(s), True)


def rpmp(s: Iterable[Any]) -> Iterator[Matching]:
    """Yield the perfect matchings that form one cycle with the pairs `(s[k], s[n + k])`."""
    items = tuple(s)
    half = len(items) // 2
    if len(items) % 2 or not half:
        raise ValueError(f"This needs an even size of at least 2, not {len(items)}.")
    passages = [((items[half + k], items[k]), (items[k], items[half + k])) for k in range(1, half)]
    for order in permutations(passages):
        for route in product(*order):
            edges, leaving = [], items[0]
            for entering, following in route:
                edges.append((leaving, entering))
                leaving = following
            yield (*edges, (items[half], leaving))


def rspm(s: Iterable[Any]) -> Iterator[Matching]:
    """Yield each matching of `rpmp`, and the same with any one pair split into two loops."""
    for cycle in rpmp(s):
        yield cycle
        for place, (start, end) in enumerate(cycle):
            yield ((end, end), *cycle[place + 1 :], *cycle[:place], (start, start))


def hafnian(M: Any, loop: bool = False) -> Any:
    """Return the hafnian as the sum over `pmp`, or over `spm`. The entries may be symbols."""
    rows = _rows(M)
    if len(rows) % 2 and not loop:
        return 0

    def total(weight: Any, left: tuple[int, ...]) -> Any:
        if not left:
            return weight
        row = rows[left[0]]
        if len(left) == 2 and not loop:
            return weight * row[left[1]]
        result = total(weight * row[left[0]], left[1:]) if loop else 0
        for place in range(1, len(left)):
            result += total(weight * row[left[place]], left[1:place] + left[place + 1 :])
        return result

    return _as_scalar(total(1, tuple(range(len(rows)))))


def mtl(A: Any, loop: bool = False) -> Any:
    """Return the montrealer as the sum over `rpmp`, or over `rspm`. The entries may be symbols."""
    rows = _rows(A)
    matchings = (rspm if loop else rpmp)(range(len(rows)))
    return _as_scalar(sum(math.prod([rows[j][k] for j, k in pairs]) for pairs in matchings))


def matched_reps(reps: Iterable[int]) -> tuple[Array, Array, int | None]:
    """Pair the copies of repeated rows into few kinds of pair.

    Returns:
        The first row of each kind and then the second of each, how often each kind occurs, and the
        row of which a copy is left over, or None.
    """
    heap = sorted((-int(count), -row) for row, count in enumerate(reps) if count > 0)
    firsts, seconds, counts = [], [], []
    while len(heap) > 1 or (heap and heap[0][0] < -1):
        most, row = map(neg, heapq.heappop(heap))
        if heap and most <= -2 * heap[0][0]:
            count, partner = map(neg, heapq.heappop(heap))
            left = most - count
        else:
            partner, (count, left) = row, divmod(most, 2)
        firsts.append(row)
        seconds.append(partner)
        counts.append(count)
        if left:
            heapq.heappush(heap, (-left, -row))
    odd = -heap[0][1] if heap else None
    return np.array(firsts + seconds, np.int64), np.array(counts, np.int64), odd


def _matchings(done: Matching, left: tuple[Any, ...], loops: bool) -> Iterator[Matching]:
    if not left:
        yield done
        return
    first = left[0]
    if loops:
        yield from _matchings((*done, (first, first)), left[1:], loops)
    elif len(left) == 2:
        yield (*done, left)
        return
    for place in range(1, len(left)):
        yield from _matchings(
            (*done, (first, left[place])), left[1:place] + left[place + 1 :], loops
        )


def _rows(matrix: Any) -> list[list[Any]]:
    """Python's integers do not wrap around."""
    array = np.asarray(matrix)
    if array.ndim != 2 or len(array) != array.shape[1]:
        raise ValueError(f"Input matrix must be square. Its shape is {array.shape}.")
    return array.tolist()


def _as_scalar(value: Any) -> Any:
    return np.asarray(value)[()] if isinstance(value, (float, complex)) else value
