"""Plain Python versions of the kernels, and seeded inputs, as oracles for the tests."""

import itertools
import math
from fractions import Fraction
from functools import cache

import mpmath
import networkx as nx
import numpy as np


def hafnian(matrix, loop=False):
    """Sum over matchings in whatever number type the entries have."""
    rows = matrix.tolist() if isinstance(matrix, np.ndarray) else matrix

    @cache
    def expand(vertices):
        if not vertices:
            return 1
        first, rest = vertices[0], vertices[1:]
        total = rows[first][first] * expand(rest) if loop else 0
        for index, partner in enumerate(rest):
            if rows[first][partner]:
                total += rows[first][partner] * expand(rest[:index] + rest[index + 1 :])
        return total

    return expand(tuple(range(len(rows))))


def count(graph):
    """The frontier dynamic program in dictionaries, in reverse Cuthill-McKee order."""
    position = {v: i for i, v in enumerate(nx.utils.reverse_cuthill_mckee_ordering(graph))}
    table = {0: 1}
    for vertex, index in position.items():
        own, following = 1 << index, {}
        edges = [(1 << position[v], data.get("weight", 1)) for v, data in graph[vertex].items()]
        later = [(bit, weight) for bit, weight in edges if bit > own]
        for taken, ways in table.items():
            if taken & own:
                following[taken ^ own] = following.get(taken ^ own, 0) + ways
                continue
            for bit, weight in later:
                if not taken & bit:
                    following[taken | bit] = following.get(taken | bit, 0) + ways * weight
        table = following
    return table.get(0, 0)


def relative_error(value, matrix, loop=False):
    """The true relative error of `value` as the hafnian of a floating-point matrix."""
    with mpmath.workdps(120):
        number = mpmath.mpc if np.iscomplexobj(matrix) else Fraction
        exact = hafnian([[number(entry) for entry in row] for row in matrix.tolist()], loop)
        return float(abs(number(value) - exact) / abs(exact)) if exact else abs(value)


def precise(matrix):
    """Nested lists of mpmath numbers."""
    return np.vectorize(mpmath.mpmathify, otypes=[object])(np.asarray(matrix, object)).tolist()


def gap(value, exact):
    return float(abs(value - exact) / abs(exact)) if exact else abs(value)


def permanent(rows):
    @cache
    def expand(columns):
        row = rows[len(rows) - len(columns)] if columns else None
        terms = (row[k] * expand(columns[:i] + columns[i + 1 :]) for i, k in enumerate(columns))
        return sum(terms) if columns else 1

    return expand(tuple(range(len(rows))))


def repeated_hafnian(rows, counts, loops=None):
    @cache
    def expand(counts):
        if not any(counts):
            return 1
        first = next(row for row, count in enumerate(counts) if count)
        rest = less(counts, first)
        ways = (n * rows[first][k] * expand(less(rest, k)) for k, n in enumerate(rest) if n)
        return sum(ways) + (0 if loops is None else loops[first] * expand(rest))

    def less(counts, row):
        return (*counts[:row], counts[row] - 1, *counts[row + 1 :])

    return expand(tuple(map(int, counts)))


def torontonian(matrix, gamma=None):
    """The definition, in mpmath's working precision."""
    modes, entries = len(matrix) // 2, precise(matrix)
    total = mpmath.mpf(-1) ** modes
    for size in range(1, modes + 1):
        for chosen in itertools.combinations(range(modes), size):
            rows = [*chosen, *(mode + modes for mode in chosen)]
            block = mpmath.matrix([[(j == k) - entries[j][k] for k in rows] for j in rows])
            term = (-1) ** (modes - size) / mpmath.sqrt(mpmath.det(block).real)
            if gamma is not None:
                part = mpmath.matrix(precise(gamma[rows]))
                term *= mpmath.exp((part.T * mpmath.lu_solve(block, part.conjugate()))[0].real / 2)
            total += term
    return total


def double_factorial(n):
    return math.prod(range(n, 0, -2))


def mirrored(matrix):
    return np.triu(matrix) + np.triu(matrix, 1).T


def gaussian(size, seed=0, dtype=float):
    real, imaginary = np.random.default_rng(seed).normal(size=(2, size, size))
    return mirrored(real + 1j * imaginary if dtype is complex else real)
