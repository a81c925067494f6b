"""Plain Python versions of the kernels, and seeded inputs, as oracles for the tests."""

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


def double_factorial(n):
    return math.prod(range(n, 0, -2))


def mirrored(matrix):
    return np.triu(matrix) + np.triu(matrix, 1).T


def gaussian(size, seed=0, dtype=float):
    real, imaginary = np.random.default_rng(seed).normal(size=(2, size, size))
    return mirrored(real + 1j * imaginary if dtype is complex else real)
