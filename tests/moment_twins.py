"""Moments, cumulants and their matrix functions from their definitions, with 200 digits."""

import functools
import itertools
import math

import mpmath
import numpy as np

mp = mpmath.mp.clone()
mp.dps = 200


def precise(array):
    return np.vectorize(mp.mpmathify, otypes=[object])(np.asarray(array).astype(object))


def assert_ten_digits(value, expected):
    assert abs(mp.mpmathify(complex(value)) - expected) <= 1e-10 * abs(expected) + 1e-180


def subsets(items):
    return [list(s) for k in range(len(items) + 1) for s in itertools.combinations(items, k)]


def loop_hafnian(entry, loop, labels):
    """The labels keep their order in each pair."""

    @functools.cache
    def of(rest):
        if not rest:
            return mp.mpf(1)
        pairs = (entry(rest[0], b) * of(rest[1:k] + rest[k + 1 :]) for k, b in enumerate(rest) if k)
        return loop(rest[0]) * of(rest[1:]) + sum(pairs)

    return of(tuple(labels))


def permanent(matrix):
    size = len(matrix)
    return sum(
        (-1) ** (size - len(rows)) * math.prod(matrix[rows].sum(0)) for rows in subsets(range(size))
    )


def bristolian(A, E):
    A, E = precise(A), precise(E)
    return sum(
        (-1) ** (len(A) - len(rows)) * permanent(A[rows].conj().T @ A[rows] + E)
        for rows in subsets(range(len(A)))
    )


def montrealer(A, zeta):
    modes, zeta = len(A) // 2, precise(zeta)
    matrix, total = np.roll(precise(A), modes, 0), 0
    for chosen in subsets(range(modes))[1:]:
        rows = chosen + [modes + mode for mode in chosen]
        block = matrix[np.ix_(rows, rows)]
        power = np.linalg.matrix_power(block, modes - 1)
        term = (power * block.T).sum() / modes + zeta[rows].conj() @ power @ zeta[rows]
        total += (-1) ** (modes - len(chosen)) * term / 2
    return total


def expectation(mu, cov, operators, hbar=2, s=None):
    """An operator is its mode and -1 if it creates, or else 1. Without `s`, the order stays."""
    mu, cov, hbar, modes = precise(mu), precise(cov), mp.mpf(hbar), len(mu) // 2

    @functools.cache
    def row(operator):
        vector = np.zeros(2 * modes, complex)
        vector[[operator[0], modes + operator[0]]] = 1, 1j * operator[1]
        return precise(vector) / mp.sqrt(2 * hbar)

    @functools.cache
    def contraction(a, b):
        ordering = mp.mpf(-a[1] if s is None else s) if a == (b[0], -b[1]) else 0
        return row(a) @ cov @ row(b) - ordering / 2

    return loop_hafnian(contraction, functools.cache(lambda a: row(a) @ mu), operators)


def photon_moment(mu, cov, modes, hbar=2):
    return expectation(mu, cov, [(mode, sign) for mode in modes for sign in (-1, 1)], hbar).real


def click_moment(mu, cov, modes, hbar=2):
    total, modes = 0, sorted(set(modes))
    for empty in subsets(modes)[1:]:
        rows = empty + [len(mu) // 2 + mode for mode in empty]
        matrix = mp.matrix(cov[np.ix_(rows, rows)].tolist()) / hbar + mp.eye(len(rows)) / 2
        mean = mp.matrix(mu[rows].tolist())
        form = (mean.T * mp.lu_solve(matrix, mean))[0] / hbar
        total += (-1) ** len(empty) * mp.exp(-form / 2) / mp.sqrt(mp.det(matrix))
    return 1 + total


def partitions(items):
    if not items:
        yield []
        return
    for rest in partitions(items[1:]):
        yield [items[:1], *rest]
        for k, block in enumerate(rest):
            yield [*rest[:k], items[:1] + block, *rest[k + 1 :]]


def cumulant(moment, mu, cov, modes, hbar=2):
    of = functools.cache(lambda block: moment(mu, cov, block, hbar))
    return sum(
        (-1) ** (len(blocks) - 1) * math.factorial(len(blocks) - 1) * math.prod(map(of, blocks))
        for blocks in partitions(tuple(modes))
    )
