"""The other kernels, each beside its fastest peer."""

import gbsfast as gf
import numpy as np
import pytest
from piquasso._math.hafnian import hafnian_with_reduction, loop_hafnian_with_reduction
from piquasso._math.permanent import permanent
from piquasso._math.torontonian import torontonian
from thewalrus.random import random_covariance
from thewalrus.symplectic import xxpp_to_xpxp
from twins import gaussian


def test_loop_hafnian(race):
    matrix = gaussian(30, dtype=complex)
    loops, once = matrix.diagonal().copy(), np.ones(30, int)
    ours, theirs = race(
        "loop hafnian, complex, n = 30",
        lambda: gf.loop_hafnian(matrix),
        lambda: loop_hafnian_with_reduction(matrix, loops, once),
        100,
        rounds=3,
    )
    assert ours == pytest.approx(theirs, rel=1e-6)


@pytest.mark.parametrize("counts", [[3] * 8 + [2] * 4, [6, 5, 4, 3, 3, 3, 2, 2, 1, 1, 1, 1]])
def test_repeated_hafnian(race, counts):
    matrix, counts = gaussian(12, dtype=complex), np.array(counts)
    ours, theirs = race(
        f"repeated hafnian, 32 photons in 12 modes, at most {max(counts)} in one",
        lambda: gf.hafnian_repeated(matrix, counts),
        lambda: hafnian_with_reduction(matrix, counts),
        10,
    )
    assert ours == pytest.approx(theirs, rel=1e-6)


@pytest.mark.parametrize("size", [18, 24, 27])
def test_permanent(race, size):
    matrix, once = gaussian(2 * size, dtype=complex)[:size, size:].copy(), np.ones(size, np.int32)
    ours, theirs = race(
        f"permanent, complex, n = {size}",
        lambda: gf.perm(matrix),
        lambda: permanent(matrix, once, once),
        None,
        rounds=3 if size < 27 else 1,
    )
    assert ours == pytest.approx(theirs, rel=1e-6)


@pytest.mark.parametrize("modes", [18, 22, 25])
def test_torontonian(race, modes):
    np.random.seed(0)
    identity = np.eye(2 * modes)
    matrix = identity - np.linalg.inv((random_covariance(modes) + identity) / 2)
    interleaved = xxpp_to_xpxp(matrix)
    ours, theirs = race(
        f"torontonian, {modes} modes",
        lambda: gf.tor(matrix),
        lambda: torontonian(interleaved),
        None,
        rounds=3 if modes < 23 else 1,
    )
    assert ours == pytest.approx(theirs, rel=1e-6)


@pytest.mark.parametrize("dtype", [float, complex])
def test_stack(race, dtype):
    stack, once = np.array([gaussian(8, seed, dtype) for seed in range(20_000)]), np.ones(8, int)
    ours, theirs = race(
        f"20,000 hafnians of size 8, {dtype.__name__}",
        lambda: gf.hafnian(stack),
        lambda: [hafnian_with_reduction(matrix, once) for matrix in stack],
        20,
        rounds=3,
    )
    assert ours == pytest.approx(theirs, rel=1e-6)


@pytest.mark.parametrize("dtype", [float, complex])
def test_gradient(race, dtype):
    # Some matrices have an entry near 0, which is computed again. One alone would hide that.
    matrices = np.array([gaussian(30, seed, dtype) for seed in range(20)])
    gradients, hafnians = race(
        f"20 gradients, {dtype.__name__}, n = 30, beside 20 hafnians",
        lambda: [gf.hafnian_grad(matrix) for matrix in matrices],
        lambda: [gf.hafnian(matrix) for matrix in matrices],
        1 / 6,
    )
    assert (gradients * matrices).sum(axis=(1, 2)) / 30 == pytest.approx(hafnians, rel=1e-9)


@pytest.mark.filterwarnings("ignore::gbsfast.PrecisionWarning")
@pytest.mark.parametrize("name", ["hafnian, n = 32", "permanent, n = 22", "torontonian, 20 modes"])
def test_wider_arithmetic(race, name):
    # A ratio far below the target means that some SIMD code is no longer inlined.
    if "hafnian" in name:
        kernel, matrix = gf.hafnian, gaussian(32, dtype=complex)
        matrix[[0, 1], [1, 0]] -= (1 - 1e-7) * kernel(matrix) / kernel(matrix[2:, 2:])
    elif "permanent" in name:
        kernel, matrix = gf.perm, gaussian(44, dtype=complex)[:22, 22:].copy()
        matrix[0, 0] -= (1 - 1e-7) * kernel(matrix) / kernel(matrix[1:, 1:])
    else:
        kernel, matrix = gf.tor, np.kron([[0, 1], [1, 0]], gaussian(20) / 11)
    (wide, wide_error), (plain, plain_error) = race(
        f"{name}, with cancellation, beside double precision",
        lambda: kernel(matrix, return_error=True),
        lambda: kernel(matrix, return_error=True, precision="double"),
        1 / 20,
    )
    assert wide_error < 1e-10 < plain_error
    assert plain == pytest.approx(wide, rel=plain_error, abs=0)
