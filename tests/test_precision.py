"""The error estimate and the escalation, against exact and 120-digit arithmetic."""

import gbsfast as gf
import numpy as np
import pytest
import scipy.linalg
import twins
from twins import gaussian, mirrored


def graded(matrix, rng, decades=4):
    scales = 10 ** rng.uniform(-decades, decades, len(matrix))
    return mirrored(matrix * np.outer(scales, scales))


def cancelling(matrix, rng):
    matrix[0, 1] = matrix[1, 0] = 0
    root = -twins.hafnian(matrix) / twins.hafnian(matrix[2:, 2:])
    matrix[0, 1] = matrix[1, 0] = root * (1 + 10 ** -rng.uniform(4, 16))
    return matrix


def cancelling_block(matrix, rng):
    """Cancels inside every term of the sign sum, where the terms' sizes do not show it."""
    x, y, z = matrix[0, :3]
    block = np.zeros((4, 4), matrix.dtype)
    block[:2, 2:] = [[x, z], [-x * y / z * (1 + 1e-9), y]]
    pairs = [[[0, 1], [1, 0]]] * (len(matrix) // 2 - 2)
    return scipy.linalg.block_diag(*pairs, mirrored(block))


def triangular(matrix, rng):
    corner = np.triu(matrix[::2, 1::2])
    return np.block([[0 * corner, corner], [corner.T, 0 * corner]])


def repeated(matrix, rng):
    rows = rng.integers(0, 3, len(matrix))
    return matrix[np.ix_(rows, rows)]


FAMILIES = {
    "gaussian": lambda matrix, rng: matrix,
    "graded": graded,
    "heavy tails": lambda matrix, rng: mirrored(matrix * rng.lognormal(0, 8, matrix.shape)),
    "constant": lambda matrix, rng: np.full_like(matrix, matrix[0, 0]),
    "sparse": lambda matrix, rng: mirrored(matrix * (rng.random(matrix.shape) < 0.25)),
    "triangular": triangular,
    "repeated": repeated,
    "cancelling": cancelling,
    "cancelling block": cancelling_block,
}


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize(("size", "loop"), [(8, False), (16, False), (8, True), (16, True)])
@pytest.mark.filterwarnings("ignore:.*wider arithmetic:gbsfast.PrecisionWarning")
@pytest.mark.filterwarnings("ignore:.*cancels to nothing:gbsfast.PrecisionWarning")
def test_the_estimate_covers_the_error(family, dtype, size, loop):
    for seed in range(2):
        matrix = FAMILIES[family](gaussian(size, seed, dtype), np.random.default_rng(seed))
        value, estimate = gf.hafnian(matrix, loop, precision="double", return_error=True)
        assert twins.relative_error(value, matrix, loop) <= estimate
        value, estimate = gf.hafnian(matrix, loop, return_error=True)
        assert twins.relative_error(value, matrix, loop) <= estimate <= 1e-10


@pytest.mark.usefixtures("every_simd_level")
@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("blocks", [1, 4])
def test_double_double_and_exact_rungs(dtype, blocks):
    rng = np.random.default_rng(0)
    parts = [cancelling(gaussian(16 // blocks, seed, dtype), rng) for seed in range(blocks)]
    matrix = scipy.linalg.block_diag(*parts)
    with pytest.warns(gf.PrecisionWarning, match="correct digits"):
        gf.hafnian(matrix, precision="double")
    assert twins.relative_error(gf.hafnian(matrix), matrix) < 1e-10


@pytest.mark.parametrize("decades", [4, 30])
def test_grading_costs_no_digits(decades):
    matrix = graded(gaussian(18), np.random.default_rng(1), decades)
    assert twins.relative_error(gf.hafnian(matrix, precision="double"), matrix) < 1e-12


def test_uneven_scales():
    matrix = np.ones((8, 8))
    matrix[0, 1] = matrix[1, 0] = 1e6
    assert gf.hafnian(matrix) == 15000090
    assert gf.hafnian(np.full((4, 4), 1e-9)) == pytest.approx(3e-18, rel=1e-14, abs=0)
    extremes = np.kron(np.diag([1e-300, 1e-300, 1e300, 1e300]), [[0, 1], [1, 0]])
    assert gf.hafnian(extremes) == pytest.approx(1, rel=1e-14)


def test_zeros_are_exact_and_silent():
    odd_parts = scipy.linalg.block_diag(gaussian(9), gaussian(11))
    assert gf.hafnian(odd_parts, return_error=True) == (0, 0)
    beam_splitter = np.array([[0, 0, 1, 1], [0, 0, 1, -1], [1, 1, 0, 0], [1, -1, 0, 0]]) / 2**0.5
    assert gf.hafnian(beam_splitter) == 0
    assert gf.hafnian(scipy.linalg.block_diag(gaussian(14), beam_splitter)) == 0


@pytest.mark.parametrize(("entry", "cause"), [(1e200, "overflows"), (1e-200, "underflows")])
def test_a_result_out_of_range_warns(entry, cause):
    with pytest.warns(gf.PrecisionWarning, match=cause):
        gf.hafnian(np.full((4, 4), entry))
