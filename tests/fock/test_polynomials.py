"""The bare tensor: its values, its ladder of arithmetics, and its limits."""

import functools
import math

import fock_twins
import gbsfast as gf
import numpy as np
import pytest
from children import run_python
from fock_twins import gap
from gbsfast.loop_hafnian_batch import loop_hafnian_batch
from gbsfast.loop_hafnian_batch_gamma import loop_hafnian_batch_gamma
from systems import needs_proc
from twins import gaussian

SWAP = [[0, 1], [1, 0]]


def problem(size, dtype=complex, seed=0):
    matrix = gaussian(size, seed, dtype)
    return 0.8 * matrix / np.linalg.norm(matrix, 2), gaussian(size, seed + 1, dtype)[0] / 3


@functools.cache
def known_tensor(shape, dtype):
    matrix, loops = problem(len(shape), dtype)
    return fock_twins.tensor(matrix.tolist(), loops.tolist(), 1, shape)


@pytest.mark.usefixtures("every_simd_level")
@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize(
    "shape", [(9,), (2, 3), (3, 37), (4, 1, 5), (3, 2, 67), (2,) * 8, (2, 4200)]
)
def test_every_shape_follows_the_recurrence(shape, dtype):
    matrix, loops = problem(len(shape), dtype)
    ours = gf.hafnian_batched(matrix, shape, loops, renorm=True)
    assert ours.dtype == dtype
    assert gap(ours, known_tensor(shape, dtype)) < 1e-14


def test_whole_numbers_stay_whole():
    matrix, loops = [[1, -2, 3], [-2, 0, 1], [3, 1, 2]], [2, -1, 1]
    expected = [gf.loop_hafnian(matrix, loops, counts) for counts in np.ndindex(5, 5, 5)]
    assert gf.hafnian_batched(matrix, 5, loops, make_tensor=False).tolist() == expected


def test_hermite_polynomials_of_one_variable():
    expected = np.polynomial.hermite.hermvander(0.7, 59)[0]
    assert gf.hermite_multidimensional([[2]], 60, [0.7]) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(("alpha", "cutoff"), [(2, 40), (6, 150), (10, 250), (22, 620)])
def test_each_rung_of_the_ladder_has_the_digits(alpha, cutoff):
    """One pivot fails on a displacement, and the farther it goes the wider must the numbers be."""
    arguments = SWAP, cutoff, [alpha, -alpha]
    with pytest.warns(gf.PrecisionWarning, match='precision="auto"'):
        gf.hafnian_batched(*arguments, renorm=True, precision="double")
    ours = gf.hafnian_batched(*arguments, renorm=True) * math.exp(-(alpha**2) / 2)
    assert gap(ours, gf.fock_gradients.displacement(alpha, 0, cutoff)) < 1e-12


def test_cancellation_between_a_few_large_numbers():
    for loop in range(10**8, 10**8 + 60):
        tensor = gf.hafnian_batched([[-float(loop**2)]], 3, [loop])
        assert tensor[2] == pytest.approx(loop**2 - int(float(loop**2)), abs=1e-4)
    assert loop_hafnian_batch([[-1, 0], [0, 1]], [1, 1], [2], 3).tolist() == [0] * 4


def test_the_product_of_matrix_and_vector_is_not_rounded():
    tensor = gf.hermite_multidimensional(
        [[1 + 2**-52, 1], [1, 1]], (2, 1), [2**80 + 2**28, -(2**80 + 2**29)]
    )
    assert tensor[1, 0] == 2**-24


def test_the_range_of_doubles():
    with pytest.warns(gf.PrecisionWarning, match="overflows"):
        tensor = gf.hafnian_batched([[1]], 400)
    assert tensor[[0, 4, 398]].tolist() == [1, 3, np.inf]
    tensor = gf.hermite_multidimensional([[0]], 4, [1e200], 1e-300, modified=True)
    assert tensor == pytest.approx([1e-300, 1e-100, 1e100, 1e300], rel=1e-14, abs=0)
    assert not gf.hermite_multidimensional([[1]], 4, [1], 0).any()


def test_stacks_broadcast():
    matrices = np.array([problem(2, seed=seed)[0] for seed in range(6)]).reshape(6, 1, 2, 2)
    vectors = np.linspace(-1, 1, 8).reshape(4, 2)
    stack = gf.hermite_multidimensional(matrices, (3, 5), vectors)
    assert stack.shape == (6, 4, 3, 5)
    for j, k in np.ndindex(6, 4):
        assert np.all(
            stack[j, k] == gf.hermite_multidimensional(matrices[j, 0], (3, 5), vectors[k])
        )
    assert gf.hafnian_batched(matrices, 3, make_tensor=False).shape == (6, 1, 9)
    assert gf.hafnian_batched(matrices[:0], 3).shape == (0, 1, 3, 3)
    assert gf.hafnian_batched(np.zeros((0, 0)), 3) == 1


@pytest.mark.parametrize("counts", [[], [3, 0, 2], [1] * 19, [2, 1] * 7])
def test_batches_are_loop_hafnians(counts):
    """The long ones take a hafnian for each entry."""
    matrix, loops = problem(len(counts) + 1)
    rows = np.array([loops, 0 * loops])
    expected = [[gf.loop_hafnian(matrix, row, [*counts, n]) for n in range(4)] for row in rows]
    assert loop_hafnian_batch_gamma(matrix, rows, counts, 3) == pytest.approx(
        np.array(expected), rel=1e-10, abs=0
    )
    assert gap(loop_hafnian_batch(matrix, loops, counts, 3), expected[0]) < 1e-10


@pytest.mark.parametrize("renorm", [False, True])
def test_derivatives_are_the_slopes(renorm):
    (matrix, vector), step = problem(3), 1e-5

    def tensor(change=0, shift=0, first=0.5):
        arguments = matrix + change, (3, 4, 2), vector + shift, first, renorm
        return gf.hermite_multidimensional(*arguments, modified=True)

    by_first, by_matrix, by_vector = gf.grad_hermite_multidimensional(
        tensor(), matrix, vector, 0.5, renorm
    )
    assert gap(by_first, tensor(first=1)) < 1e-15
    assert (
        gap(gf.grad_hermite_multidimensional(0 * tensor(), matrix, vector, 0, renorm)[0], by_first)
        < 1e-15
    )
    assert not np.tril(by_matrix, -1).any()
    for j, k in zip(*np.triu_indices(3), strict=True):
        change, shift = np.zeros((3, 3)), step * np.eye(3)[j]
        change[j, k] = change[k, j] = step
        assert by_matrix[..., j, k] == pytest.approx(
            (tensor(change) - tensor(-change)) / (2 * step), abs=1e-8
        )
        assert by_vector[..., j] == pytest.approx(
            (tensor(0, shift) - tensor(0, -shift)) / (2 * step), abs=1e-8
        )


@pytest.mark.parametrize("shape", [(90, 90, 70), (30,) * 4, (3, 40, 40, 40), (3, 70_000)])
def test_no_bit_depends_on_the_threads(shape):
    matrix, loops = problem(len(shape))
    for scale in (1, 6):
        one, many = (
            gf.hafnian_batched(matrix, shape, scale * loops, renorm=True, threads=threads)
            for threads in (1, 4)
        )
        assert one.tobytes() == many.tobytes()


@pytest.mark.parametrize("threads", [1, 2])
def test_a_probe_on_any_thread_sees_the_loss(threads):
    with pytest.warns(gf.PrecisionWarning, match="no correct digit"):
        gf.hafnian_batched(SWAP, 1100, [3, -3], renorm=True, precision="double", threads=threads)


def test_a_time_limit_leaves_a_warning_or_a_refusal():
    with pytest.warns(gf.PrecisionWarning, match="too long"):
        gf.hafnian_batched(SWAP, 620, [22, -22], renorm=True, max_seconds=0.5)
    with pytest.raises(gf.TooLargeError, match="max_seconds"):
        gf.hafnian_batched(SWAP, 620, max_seconds=1e-6)


@needs_proc
@pytest.mark.parametrize(
    "call",
    [
        "gf.hafnian_batched(gaussian(22) / 50 + 0j, 2, renorm=True)",
        "gf.hafnian_batched([[0, 1], [1, 0]], 1200, [1j, 1j], renorm=True)",
        "gf.fock_gradients.beamsplitter(1, 1, 45)",
    ],
)
def test_peak_memory_is_near_the_result(call):
    code = f"""
def used(key):
    return next(1024 * int(line.split()[1]) for line in open("/proc/self/status") if key in line)
gf.fock_gradients
before = used("VmRSS")
size = {call}.nbytes
print((used("VmHWM") - before) / size)
"""
    assert 0.9 < float(run_python(code)) < 1.5


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        (([[0, 1], [2, 0]], 3), ValueError, "symmetric"),
        (([[np.nan]], 3), ValueError, "NaN"),
        (([[1]], 3, [np.inf]), ValueError, "infinities"),
        (([[1]], 3, [1], np.nan), ValueError, "finite"),
        (([[1]], 3, [1], "1"), TypeError, "C must be a number"),
        (([[1e200]], 3, [1e200]), ValueError, "overflows"),
        ((SWAP, 3, [1]), ValueError, "incompatible dimensions"),
        (([SWAP] * 2, 3, np.ones((3, 2))), ValueError, "incompatible dimensions"),
        (([SWAP, np.tri(2)], 3), ValueError, "Matrix 1 of the stack"),
        ((SWAP, 0), ValueError, "at least 1"),
        ((SWAP, 2.5), TypeError, "integer"),
        ((SWAP, [2, 2, 2]), ValueError, "or 2 of them"),
        ((np.eye(4), 10**4), gf.TooLargeError, "memory"),
        ((np.eye(30), 10**18), gf.TooLargeError, "memory"),
        ((np.eye(70), 1), gf.TooLargeError, "70 axes"),
    ],
)
def test_bad_input(arguments, error, words):
    with pytest.raises(error, match=words):
        gf.hermite_multidimensional(*arguments)
