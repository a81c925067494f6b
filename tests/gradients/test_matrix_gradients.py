"""The derivatives of hafnians, permanents and torontonians."""

import math

import gbsfast as gf
import numpy as np
import pytest
import scipy.linalg
from gradient_twins import (
    gap,
    hafnian_minors,
    permanent_minors,
    random_matrix,
    random_symmetric,
    torontonian_derivatives,
)
from states import click_matrix, squeezed

# By the recurrence, by the dense sum, and by pairs with one or with several copies.
COUNTS = [
    [1], [2], [1, 1, 1], [3, 0, 2, 1], [1] * 9, [20, 21, 5], [1] * 16, [1] * 15 + [2],
    [2] * 10, [3] * 8, [4, 4, 3, 3, 2, 2, 1, 1, 1, 1], [9, 1, 2, 2, 3, 1, 1, 2, 1, 1],
]  # fmt: skip


@pytest.mark.parametrize("counts", COUNTS, ids=str)
@pytest.mark.parametrize("is_complex", [False, True])
def test_a_repeated_hafnian_has_its_minors(counts, is_complex):
    matrix = random_symmetric(len(counts), 1, is_complex)
    loops = random_matrix(len(counts), 2, is_complex)[0]
    assert gap(gf.hafnian_repeated_grad(matrix, counts), hafnian_minors(matrix, counts)[0]) < 1e-10
    found = gf.hafnian_repeated_grad(matrix, counts, loops, loop=True)
    assert gap(found, hafnian_minors(matrix, counts, loops)) < 1e-10


def test_the_diagonal_is_also_the_loops():
    matrix, counts = random_symmetric(3, 0), [2, 1, 3]
    by_matrix, by_loops = hafnian_minors(matrix, counts, matrix.diagonal())
    found = gf.hafnian_repeated_grad(matrix, counts, loop=True)
    assert gap(found, by_matrix + np.diag(by_loops)) < 1e-13
    found = gf.hafnian_repeated_grad(matrix, [1] * 3, loop=True)
    assert gap(found, gf.hafnian_grad(matrix, loop=True)) < 1e-13


@pytest.mark.parametrize(
    ("rows", "columns"),
    [
        ([1], [1]),
        ([1] * 2, [1] * 2),
        ([1] * 7, [1] * 7),
        ([1] * 15, [1] * 15),
        ([3], [1, 0, 2]),
        ([2, 0, 3, 1], [1] * 6),
        ([2] * 8, [4, 4, 3, 5]),
        ([3, 2, 4, 2, 3, 2, 2], [2, 3, 3, 2, 2, 4, 2]),
        ([40, 30], [35, 35]),
    ],
    ids=str,
)
@pytest.mark.parametrize("is_complex", [False, True])
def test_a_permanent_has_its_minors(rows, columns, is_complex):
    matrix = random_matrix(15, 3, is_complex)[: len(rows), : len(columns)]
    found = gf.permanent_repeated_grad(matrix, rows, columns=columns)
    assert gap(found, permanent_minors(matrix, rows, columns)) < 1e-10


def hermitian(modes, seed, is_complex):
    matrix = random_matrix(2 * modes, seed, is_complex)
    return 0.4 * (matrix + matrix.conj().T) / np.linalg.norm(matrix, 2)


TORONTONIANS = {
    "one mode": hermitian(1, 0, True),
    "real": hermitian(5, 1, False),
    "not a state's": hermitian(4, 2, True),
    "pure": click_matrix(squeezed([0.9, 0.5, 0.5, 0])),
    "weak": click_matrix(squeezed([0.01] * 5, transmission=0.5)),
    "weaker than four limbs": 1e-25 * hermitian(4, 3, False),
    "bright": click_matrix(squeezed([4, 3, 2])),
    "independent modes": np.diag([0.1, 0.2, 0.3, 0.4, 0.5, 1e-9]),
    "a vacuum mode": np.diag([0.1, 0, 0.3, 0.4, 0, 0.2]),
    "the vacuum": np.zeros((2, 2)),
}


@pytest.mark.parametrize("name", TORONTONIANS)
def test_a_torontonian_has_the_derivatives_of_its_terms(name, monkeypatch):
    monkeypatch.setattr("gradient_twins.DIGITS", 130)
    matrix = TORONTONIANS[name]
    assert gap(gf.tor_grad(matrix), torontonian_derivatives(matrix)) < 1e-10


@pytest.mark.parametrize("matrix", [hermitian(14, 0, False), hermitian(9, 1, True)], ids=len)
def test_a_large_torontonian_follows_its_gradient(matrix):
    step = 1e-5 * hermitian(len(matrix) // 2, 5, np.iscomplexobj(matrix))
    change = (gf.tor(matrix + step) - gf.tor(matrix - step)) / 2
    assert (gf.tor_grad(matrix) * step).sum() == pytest.approx(change, rel=1e-4, abs=0)


@pytest.mark.usefixtures("every_simd_level")
def test_every_instruction_set_gives_the_same():
    matrix, counts = random_symmetric(10, 4, True), [2] * 9 + [1]
    found = gf.hafnian_repeated_grad(matrix, counts, matrix[0], loop=True)
    assert gap(found, hafnian_minors(matrix, counts, matrix[0])) < 1e-10
    assert gap(gf.perm_grad(matrix), permanent_minors(matrix, [1] * 10, [1] * 10)) < 1e-12
    for name in ("one mode", "pure"):
        matrix = TORONTONIANS[name]
        assert gap(gf.tor_grad(matrix), torontonian_derivatives(matrix)) < 1e-10


@pytest.mark.parametrize("size", [4, 16])
def test_a_value_of_zero_can_have_a_gradient(size):
    matrix, once = random_symmetric(size, 5), [1] * size
    matrix[:2] = matrix[:, :2] = 0
    assert gf.hafnian(matrix) == 0
    expected = np.zeros((size, size))
    expected[0, 1] = expected[1, 0] = gf.hafnian(matrix[2:, 2:])
    assert gap(gf.hafnian_repeated_grad(matrix, once), expected) < 1e-12
    assert (
        gap(gf.perm_grad(matrix[1:, 1:]), np.diag([gf.perm(matrix[2:, 2:]), *[0] * (size - 2)]))
        < 1e-12
    )
    matrix[2] = matrix[:, 2] = 0
    assert not gf.hafnian_repeated_grad(matrix, once).any()
    assert not gf.perm_grad(matrix).any()


def test_minors_that_cancel_exactly_are_zero_without_a_warning():
    splitters = np.kron(np.eye(2), [[1, 1j], [1j, 1]]) / math.sqrt(2)
    assert not gf.perm_grad(splitters).any()
    assert not gf.hafnian_repeated_grad(np.kron([[0, 1], [1, 0]], splitters), [1] * 8).any()
    assert not gf.tor_grad(np.zeros((60, 60))).any()


def test_empty_and_odd_input():
    for function in (gf.perm_grad, gf.tor_grad):
        assert function(np.zeros((0, 0))).shape == (0, 0)
        assert function(np.zeros((0, 2, 2))).shape == (0, 2, 2)
    assert gf.hafnian_repeated_grad(np.zeros((0, 0)), []).shape == (0, 0)
    assert not gf.hafnian_repeated_grad(np.ones((2, 2)), [0, 0]).any()
    assert not gf.hafnian_repeated_grad(np.ones((2, 2)), [2, 1]).any()
    assert not gf.permanent_repeated_grad(np.ones((2, 2)), [0, 0]).any()


def test_a_stack_gives_a_stack():
    stack = np.array([hermitian(2, seed, False) for seed in range(20)]).reshape(4, 5, 4, 4)
    for function in (
        gf.perm_grad,
        gf.tor_grad,
        lambda a, **k: gf.hafnian_repeated_grad(a, [2, 1, 0, 3], **k),
    ):
        gradients, errors = function(stack, return_error=True)
        assert errors.shape == (4, 5)
        assert np.array_equal(gradients[3, 1], function(stack[3, 1]))
    by_matrix, by_loops = gf.hafnian_repeated_grad(stack, [1] * 4, [1, 2, 3, 4j], loop=True)
    assert (
        gap(
            (by_matrix[2, 2], by_loops[2, 2]),
            hafnian_minors(stack[2, 2] + 0j, [1] * 4, [1, 2, 3, 4j]),
        )
        < 1e-14
    )


def test_threads_change_no_bit():
    matrix, weak = random_symmetric(20, 6), click_matrix(squeezed([0.3] * 15))
    for function in (
        lambda **k: gf.perm_grad(matrix, **k),
        lambda **k: gf.hafnian_repeated_grad(matrix[:14, :14], [2] * 14, **k),
        lambda **k: gf.tor_grad(weak, **k),
    ):
        assert np.array_equal(function(threads=1), function(threads=2))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: gf.perm_grad([[1, 2, 3]]), ValueError, "square"),
        (lambda: gf.perm_grad([[np.nan]]), ValueError, "NaN"),
        (lambda: gf.permanent_repeated_grad([[1, 2]], [2], columns=[1, 2]), ValueError, "square"),
        (lambda: gf.hafnian_repeated_grad([[1, 2], [3, 4]], [1, 1]), ValueError, "symmetric"),
        (lambda: gf.hafnian_repeated_grad([[1]], [2], [1, 2], True), ValueError, "means"),
        (lambda: gf.hafnian_repeated_grad([[1]], [1], [np.inf], True), ValueError, "infinit"),
        (lambda: gf.tor_grad([[0, 2], [2, 0]]), ValueError, "positive definite"),
        (lambda: gf.tor_grad([[0, 0.2], [0.1, 0]]), ValueError, "Hermitian"),
        (lambda: gf.perm_grad(random_matrix(70, 0)), gf.TooLargeError, "max_seconds"),
        (
            lambda: gf.hafnian_repeated_grad(random_symmetric(200, 0), [1] * 200),
            gf.TooLargeError,
            "max_seconds",
        ),
        (lambda: gf.tor_grad(hermitian(70, 0, False)), gf.TooLargeError, "max_seconds"),
        (
            lambda: gf.perm_grad(scipy.linalg.hilbert(28), max_seconds=1e-3),
            gf.TooLargeError,
            "max_seconds",
        ),
    ],
)
def test_faults_are_named(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_lost_digits_and_range_come_with_a_warning():
    with pytest.warns(gf.PrecisionWarning, match='gradient .* precision="auto"'):
        gf.tor_grad(TORONTONIANS["weak"], precision="double")
    with pytest.warns(gf.PrecisionWarning, match="overflows"):
        gf.perm_grad(1e200 * np.ones((3, 3)))
    with pytest.warns(gf.PrecisionWarning, match="underflows"):
        gf.hafnian_repeated_grad([[1e-200]], [6])
