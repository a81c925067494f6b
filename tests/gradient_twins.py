"""Derivatives by other means: a minor at a time, or central differences in 60 digits."""

import functools
import itertools
import math

import gbsfast as gf
import mpmath as mp
import numpy as np

DIGITS, STEP = 60, mp.mpf(10) ** -22


def random_matrix(size, seed, is_complex=False):
    generator = np.random.default_rng(seed)
    parts = generator.normal(size=(2, size, size))
    return parts[0] + 1j * parts[1] if is_complex else parts[0]


def random_symmetric(size, seed, is_complex=False):
    matrix = random_matrix(size, seed, is_complex)
    return matrix + matrix.T


def gap(found, expected):
    """The largest difference, as a share of the largest entry of all the arrays."""
    if not isinstance(found, tuple):
        found, expected = (found,), (expected,)
    assert [np.shape(part) for part in found] == [np.shape(part) for part in expected]
    found, expected = (np.concatenate([np.ravel(x) for x in all_]) for all_ in (found, expected))
    return np.abs(found - expected).max(initial=0) / (np.abs(expected).max(initial=0) or 1)


def hafnian_minors(matrix, counts, loops=None):
    """By the matrix, where mirrored entries move together, and by the loops."""

    def without(*rows):
        left, ways = list(counts), 1
        for row in rows:
            ways, left[row] = ways * left[row], max(left[row] - 1, 0)
        return ways and ways * gf.hafnian_repeated(matrix, left, loops, loops is not None)

    size = len(counts)
    by_matrix = np.zeros((size, size), np.result_type(matrix, float))
    for j, k in itertools.combinations_with_replacement(range(size), 2):
        by_matrix[j, k] = by_matrix[k, j] = without(j, k) / (1 + (j == k))
    return by_matrix, np.array([0 if loops is None else without(j) for j in range(size)])


def permanent_minors(matrix, rows, columns):
    result = np.zeros(np.shape(matrix), np.result_type(matrix, float))
    for j, k in np.ndindex(result.shape):
        if rows[j] and columns[k]:
            left = [
                np.subtract(all_, np.arange(len(all_)) == own)
                for all_, own in ((rows, j), (columns, k))
            ]
            result[j, k] = (
                rows[j] * columns[k] * gf.permanent_repeated(matrix, left[0], columns=left[1])
            )
    return result


def torontonian_derivatives(matrix):
    modes = len(matrix) // 2
    with mp.workdps(DIGITS):
        total = mp.zeros(2 * modes)
        for chosen in filter(None, _subsets(range(modes))):
            rows = [*chosen, *(modes + mode for mode in chosen)]
            block = mp.eye(len(rows)) - mp.matrix(matrix[np.ix_(rows, rows)].tolist())
            slopes = block**-1 * (-1) ** (modes - len(chosen)) / mp.sqrt(mp.det(block).real) / 2
            for (a, j), (b, k) in itertools.product(enumerate(rows), repeat=2):
                total[j, k] += slopes[b, a]
        return np.array(total.tolist(), complex)


def _subsets(items):
    items = list(items)
    return itertools.chain(*(itertools.combinations(items, n) for n in range(len(items) + 1)))


def _loop_hafnians(matrix, loops):
    @functools.cache
    def hafnian(counts):
        if not any(counts):
            return 1
        row = next(row for row, count in enumerate(counts) if count)
        rest = _less(counts, row)
        pairs = (n * matrix[row, k] * hafnian(_less(rest, k)) for k, n in enumerate(rest) if n)
        return loops[row] * hafnian(rest) + sum(pairs)

    return lambda counts: hafnian(tuple(counts)) / mp.sqrt(math.prod(map(math.factorial, counts)))


def _less(counts, row):
    return (*counts[:row], counts[row] - 1, *counts[row + 1 :])


def _kernel(cov, mean):
    """At hbar = 2: the matrix and the loops by `a` and `a†`, the determinant, and the exponent."""
    size = cov.rows
    inverse, half = ((cov + mp.eye(size)) / 2) ** -1, mean / mp.sqrt(2)
    basis = mp.matrix(np.kron([[1, 1j], [1, -1j]], np.eye(size // 2)).tolist()) / mp.sqrt(2)
    matrix = basis * (mp.eye(size) - inverse) * basis.T
    return matrix, basis * inverse * half, mp.det(inverse), -(half.T * inverse * half)[0] / 2


def density(cov, mean):
    """A function of the ket's and the bra's photon numbers."""
    matrix, loops, determinant, exponent = _kernel(cov, mean)
    hafnians = _loop_hafnians(matrix, loops)
    return lambda counts: mp.sqrt(determinant) * mp.exp(exponent) * hafnians(counts)


def amplitude(cov, mean):
    modes, (matrix, _, determinant, _) = cov.rows // 2, _kernel(cov, mean)
    alpha = mp.matrix([mean[k] + 1j * mean[modes + k] for k in range(modes)]) / 2
    loops = alpha - matrix[:modes, :modes] * alpha.conjugate()
    hafnians, first = _loop_hafnians(matrix, loops), mp.exp(-(alpha.H * loops)[0] / 2)
    return lambda counts: determinant**0.25 * first * hafnians(counts)


def photons(pattern):
    return lambda cov, mean: density(cov, mean)([*pattern, *pattern])


def clicks(pattern):
    def chance(cov, mean):
        modes, total = len(pattern), 0
        for dimmed in _subsets(np.flatnonzero(pattern)):
            dark = [mode for mode in range(modes) if mode in dimmed or not pattern[mode]]
            rows = [*dark, *(modes + mode for mode in dark)]
            if rows:
                block = mp.matrix([[cov[j, k] + (j == k) for k in rows] for j in rows]) / 2
                own = mp.matrix([mean[row] for row in rows])
            term = (
                mp.exp(-(own.T * mp.lu_solve(block, own))[0] / 4) / mp.sqrt(mp.det(block))
                if rows
                else 1
            )
            total += (-1) ** len(dimmed) * term
        return total

    return chance


def slope(function, cov, mean, by_cov, by_mean):
    """The derivative of the real part in one direction."""
    with mp.workdps(DIGITS):
        cov, by_cov = (mp.matrix(np.asarray(x, float).tolist()) for x in (cov, by_cov))
        mean, by_mean = (mp.matrix(np.asarray(x, float).tolist()) for x in (mean, by_mean))
        # The mean of two mirrored entries counts, as in the library.
        cov, by_cov = (cov + cov.T) / 2, (by_cov + by_cov.T) / 2
        above, below = (function(cov + h * by_cov, mean + h * by_mean) for h in (STEP, -STEP))
        return float(mp.re(above - below) / (2 * STEP))


def state_derivatives(function, cov, mean):
    size = len(cov)
    mean, units = np.zeros(size) if mean is None else mean, np.eye(size)
    by_cov = np.zeros((size, size))
    for j, k in itertools.combinations_with_replacement(range(size), 2):
        direction = np.outer(units[j], units[k])
        by_cov[j, k] = by_cov[k, j] = slope(function, cov, mean, direction, 0 * mean)
    return by_cov, np.array([slope(function, cov, mean, 0 * units, unit) for unit in units])
