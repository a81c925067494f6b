"""Plain Python versions of the kernels, and seeded inputs, as oracles for the tests."""

import math
from fractions import Fraction
from functools import cache

import mpmath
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
