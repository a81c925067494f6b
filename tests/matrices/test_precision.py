"""The error estimate and the escalation, against exact and 120-digit arithmetic."""

import warnings
from fractions import Fraction
from functools import partial

import gbsfast as gf
import mpmath
import numpy as np
import pytest
import scipy.linalg
import states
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


SEEDS = range(1)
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


def low_rank(matrix, rng):
    vectors = matrix[:, : rng.integers(1, 4)]
    return mirrored(vectors * rng.choice([-1, 1], vectors.shape[1]) @ vectors.T)


def heavy_pairs(matrix, rng):
    return matrix * np.kron(1 + 300 * np.eye(len(matrix) // 2), np.ones((2, 2)))


def nearly_split(matrix, rng):
    """Two odd halves, so that the large terms all cancel."""
    side = rng.permutation(len(matrix)) < 15
    return np.abs(matrix) * np.where(side == side[:, None], 1, 1e-3)


def nearly_signs(matrix, rng):
    signs = rng.choice([-1, 1], (4, 4)).repeat(10, 0).repeat(10, 1)[: len(matrix), : len(matrix)]
    return mirrored(signs + 1e-5 * matrix)


WITHOUT_TIES = {
    **{name: FAMILIES[name] for name in ("gaussian", "graded", "heavy tails")},
    "positive": lambda matrix, rng: np.abs(matrix),
    "nearly constant": lambda matrix, rng: 1 + 1e-5 * matrix,
    **{family.__name__: family for family in (low_rank, heavy_pairs, nearly_split, nearly_signs)},
}


def exact_hafnian(matrix, loop):
    """Of the doubles as they are, through integers."""
    entries = np.vectorize(Fraction, otypes=[object])(matrix)
    unit = 2 ** max((entry.denominator.bit_length() + 1) // 2 for entry in entries.flat)
    if loop:
        unit = max(unit, *(entry.denominator for entry in entries.diagonal()))
    scales = np.where(np.eye(len(matrix), dtype=bool) & loop, [[Fraction(1, unit)]], 1) * unit**2
    whole = np.vectorize(int, otypes=[object])(entries * scales)
    return Fraction(gf.hafnian(whole, loop, method="dense"), unit ** len(matrix))


@pytest.mark.parametrize("family", WITHOUT_TIES)
@pytest.mark.parametrize("loop", [False, True])
@pytest.mark.filterwarnings("ignore:.*wider arithmetic:gbsfast.PrecisionWarning")
def test_the_estimate_covers_errors_that_average_out(family, loop):
    matrix = WITHOUT_TIES[family](gaussian(32), np.random.default_rng(0))
    value, estimate = gf.hafnian(matrix, loop, precision="double", return_error=True)
    assert twins.gap(Fraction(value), exact_hafnian(matrix, loop)) <= estimate


def with_phases(matrix, seed):
    """The matrix cut to 30 bits, and phases of 9 bits, so that their products are exact."""
    digits, exponents = np.frexp(matrix)
    turns = np.random.default_rng(seed).random(len(matrix))
    phases = np.round(256 * np.exp(2j * np.pi * turns)) / 256
    return np.ldexp(np.round(digits * 2**30), exponents - 30), phases


def times_phases(exact, phases):
    return mpmath.mpf(exact.numerator) / exact.denominator * mpmath.fprod(map(mpmath.mpc, phases))


NEARLY_EVEN = WITHOUT_TIES | {
    "slightly graded": partial(graded, decades=0.25),
    "constant": FAMILIES["constant"],
    "sparse": lambda matrix, rng: mirrored(matrix * (rng.random(matrix.shape) < 0.5)),
}


@pytest.mark.usefixtures("every_simd_level")
@pytest.mark.parametrize("family", sorted(NEARLY_EVEN.keys() - {"heavy tails"}))
@pytest.mark.filterwarnings("ignore:.*wider arithmetic:gbsfast.PrecisionWarning")
@pytest.mark.filterwarnings("ignore:.*cancels to nothing:gbsfast.PrecisionWarning")
class TestPathsOfLargerMatrices:
    """Hafnians without a balance and in three real products, and permanents by pairs of columns."""

    @pytest.mark.parametrize(("size", "loop"), [(14, False), (14, True), (20, False), (26, False)])
    def test_hafnian(self, family, size, loop):
        real, phases = with_phases(NEARLY_EVEN[family](gaussian(size), np.random.default_rng(0)), 0)
        turned, exact = real * np.outer(phases, phases), exact_hafnian(real, loop)
        np.fill_diagonal(turned, real.diagonal() * phases)
        with mpmath.workdps(50):
            assert_covered(partial(gf.hafnian, real, loop, method="dense"), exact)
            function = partial(gf.hafnian, turned, loop, method="dense")
            assert_covered(function, times_phases(exact, phases))

    @pytest.mark.parametrize(("size", "method"), [(15, "glynn"), (16, "glynn"), (15, "ryser")])
    def test_permanent(self, family, size, method):
        matrix = NEARLY_EVEN[family](gaussian(16), np.random.default_rng(0))[:size, -size:]
        real, phases = with_phases(matrix, 0)
        # The hafnian of the bipartite graph shares no code with the permanent.
        exact = exact_hafnian(np.block([[0 * real, real], [real.T, 0 * real]]), False)
        assert gf.perm(np.vectorize(Fraction, otypes=[object])(real), method) == exact
        with mpmath.workdps(50):
            assert_covered(partial(gf.perm, real * phases, method), times_phases(exact, phases))


def test_a_random_matrix_of_size_44_needs_no_wider_arithmetic():
    assert gf.hafnian(gaussian(44), precision="double", return_error=True)[1] < 1e-10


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


def assert_covered(function, exact):
    """With and without escalation, the estimate is no smaller than the true error."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", gf.PrecisionWarning)
        plain = function(precision="double", return_error=True)
    careful = function(return_error=True)
    assert np.max(careful[1]) <= 1e-10
    for values, estimates in (plain, careful):
        assert np.all(np.vectorize(twins.gap, otypes=[float])(values, exact) <= estimates)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("seed", SEEDS)
class TestOtherKernels:
    @pytest.fixture(autouse=True)
    def many_digits(self):
        with mpmath.workdps(200):
            yield

    @staticmethod
    def matrix(family, size, seed, dtype):
        return FAMILIES[family](gaussian(size, seed, dtype), np.random.default_rng(seed))

    def test_permanent(self, family, dtype, seed):
        matrix = self.matrix(family, 10, seed, dtype)
        if family == "cancelling":
            matrix[0, 0] = 0
            matrix[0, 0] = -(1 + 1e-9) * gf.perm(matrix) / gf.perm(matrix[1:, 1:])
        exact = twins.permanent(twins.precise(matrix))
        for method in ("glynn", "ryser"):
            assert_covered(partial(gf.perm, matrix, method), exact)

    @pytest.mark.parametrize("counts", [[9, 7, 8, 6], [40, 3, 0, 1], [4, 3, 4, 3, 4, 4]])
    def test_many_repeats(self, family, dtype, seed, counts):
        matrix = self.matrix(family, len(counts), seed, dtype)
        rows, loops = twins.precise(matrix), gaussian(len(counts), seed + 1, dtype)[0]
        for weights in (None, twins.precise(loops)):
            function = partial(gf.hafnian_repeated, matrix, counts, loops, bool(weights))
            assert_covered(function, twins.repeated_hafnian(rows, counts, weights))

    @pytest.mark.parametrize("loop", [False, True])
    def test_gradient(self, family, dtype, seed, loop):
        matrix, exact = self.matrix(family, 10, seed, dtype), np.zeros((10, 10), object)
        rows = np.array(twins.precise(matrix))
        for j, k in zip(*np.tril_indices(10, loop - 1), strict=True):
            minor = np.delete(np.delete(rows, [j, k], 0), [j, k], 1)
            exact[j, k] = exact[k, j] = twins.hafnian(minor, loop)
        assert_covered(partial(gf.hafnian_grad, matrix, loop), exact)

    def test_stack(self, family, dtype, seed):
        stack = [self.matrix(family, 8, seed + 7 * index, dtype) for index in range(3)]
        exact = np.array([twins.hafnian(twins.precise(matrix)) for matrix in stack], object)
        assert_covered(partial(gf.hafnian, stack), exact)


@pytest.mark.parametrize("squeezing", [1e-5, 1e-3, 0.03, 0.5, 3, [1e-6, 1e-3, 0.1, 1, 4]])
@pytest.mark.parametrize("displacement", [0, 0.01, 3])
@pytest.mark.parametrize("seed", SEEDS)
def test_torontonians_from_weak_to_strong_squeezing(squeezing, displacement, seed):
    matrix = states.click_matrix(states.squeezed(np.full(5, 1.0) * squeezing, seed))
    half = displacement * gaussian(5, seed, complex)[0] / np.exp(np.max(squeezing))
    gamma = np.r_[half, half.conj()] if displacement else None
    with mpmath.workdps(90):
        assert_covered(partial(gf.ltor, matrix, gamma), twins.torontonian(matrix, gamma))


@pytest.mark.parametrize("modes", [10, 16])
@pytest.mark.parametrize("strength", [1e-3, 0.1, 0.7])
def test_torontonians_of_alike_modes(modes, strength):
    with mpmath.workdps(60):
        exact = (1 / mpmath.sqrt(1 - mpmath.mpf(strength) ** 2) - 1) ** modes
        # The faint coupling keeps it one sum.
        for coupling in (0, 1e-40):
            matrix = np.kron([[0, strength], [strength, 0]], np.eye(modes)) + coupling
            assert_covered(partial(gf.tor, matrix), exact)


def test_a_sum_too_long_to_repair_warns():
    with pytest.warns(gf.PrecisionWarning, match="would take too long"):
        gf.tor(np.kron([[0, 1e-3], [1e-3, 0]], np.eye(21)) + 1e-40)
