"""The same calls to The Walrus and to gbsfast, and the patch that routes one through the other."""

import inspect

import gbsfast as gf
import numpy as np
import pytest
import states
import thewalrus
from thewalrus import quantum
from twins import gaussian

COV, MEAN = states.squeezed([0.6, 0.4, 0.2, 0.5], 0, 0.8), np.linspace(-0.5, 0.8, 8)
CLICK_MATRIX = states.click_matrix(COV)
GAMMA = np.r_[MEAN[:4] + 1j * MEAN[4:], MEAN[:4] - 1j * MEAN[4:]]
COUNTS = [2, 0, 3, 1, 1, 2, 0, 1]
CALLS = {
    "hafnian": [lambda f, A: f(A), lambda f, A: f(A, True), lambda f, A: f(A, method="inclexcl")],
    "loop_hafnian": [lambda f, A: f(A), lambda f, A: f(A, D=A[1], reps=COUNTS)],
    "hafnian_repeated": [lambda f, A: f(A, COUNTS), lambda f, A: f(A, COUNTS, A[2], True)],
    "hafnian_sparse": [lambda f, A: f(A), lambda f, A: f(A, {0, 2, 3}, loop=True)],
    "hafnian_banded": [lambda f, A: f(np.triu(np.tril(A, 2), -2), True)],
    "reduction": [lambda f, A: f(A, COUNTS), lambda f, A: f(A[0], COUNTS)],
    "perm": [lambda f, A: f(A[::-1].copy()), lambda f, A: f(A, "ryser")],
    "permanent_repeated": [lambda f, A: f(A[::-1], COUNTS)],
}
STATE_CALLS = {
    "tor": lambda f: f(CLICK_MATRIX),
    "ltor": lambda f: f(CLICK_MATRIX, GAMMA),
    "threshold_detection_prob": lambda f: f(MEAN / 2, COV / 4, np.array([1, 0, 1, 1]), 0.5),
}


@pytest.fixture
def patched():
    gf.patch_thewalrus()
    yield
    gf.unpatch_thewalrus()


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("dtype", [int, float, complex])
def test_matrix_functions_agree(name, dtype):
    matrix = (4 * gaussian(8, 0, dtype)).astype(dtype)
    for call in CALLS[name]:
        expected = call(getattr(thewalrus, name), matrix)
        assert call(getattr(gf, name), matrix) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("name", STATE_CALLS)
def test_threshold_functions_agree(name):
    call = STATE_CALLS[name]
    assert call(getattr(gf, name)) == pytest.approx(call(getattr(thewalrus, name)), rel=1e-9)


@pytest.mark.parametrize("name", [*CALLS, *STATE_CALLS])
def test_signatures_agree(name):
    def positional(function):
        parameters = inspect.signature(function).parameters.values()
        return [(p.name, p.default) for p in parameters if p.kind == p.POSITIONAL_OR_KEYWORD]

    theirs = positional(getattr(thewalrus, name))
    expected = [("method", "auto") if pair == ("method", "glynn") else pair for pair in theirs]
    assert positional(getattr(gf, name)) == expected


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("hafnian", [np.ones((2, 3))]),
        ("hafnian", [np.full((2, 2), np.nan)]),
        ("hafnian", [np.triu(np.ones((2, 2)))]),
        ("hafnian", [1]),
        ("hafnian_repeated", [np.eye(2), [1]]),
        ("hafnian_repeated", [np.eye(2), [1, -1]]),
        ("hafnian_repeated", [np.eye(2), [1, 1], np.ones(3), True]),
        ("perm", [np.ones((2, 3))]),
        ("tor", [np.zeros((3, 3))]),
        ("ltor", [np.zeros((2, 2)), np.zeros(3)]),
    ],
)
def test_errors_have_the_same_type_and_words(name, arguments):
    with pytest.raises((TypeError, ValueError)) as theirs:
        getattr(thewalrus, name)(*arguments)
    with pytest.raises(theirs.type) as ours:
        getattr(gf, name)(*arguments)
    assert str(theirs.value).rstrip(".") in str(ours.value)


def test_a_triangular_sparse_matrix_is_read_as_in_the_walrus():
    full = np.arange(1.0, 17).reshape(4, 4)
    for matrix in (np.triu(full), np.tril(full), full):
        for loop in (False, True):
            with pytest.warns(gf.InputWarning, match="not symmetric"):
                assert gf.hafnian_sparse(matrix, loop=loop) == thewalrus.hafnian_sparse(
                    matrix, loop=loop
                )


def test_its_own_modules_give_the_same_answers():
    def answers():
        rotated_vacuum = states.squeezed([0, 0, 0, 0])
        return [
            quantum.density_matrix_element(MEAN, COV, [1, 0, 2, 1], [0, 1, 1, 1]),
            quantum.density_matrix_element(0 * MEAN, rotated_vacuum, [1, 1, 0, 0], [1, 1, 0, 0]),
            quantum.pure_state_amplitude(MEAN, states.squeezed([0.5] * 4), [3, 2, 4, 3]).conj(),
            quantum.photon_number_expectation(MEAN, COV, [0, 1]),
            quantum.vonneumann_entropy(COV),
        ]

    expected = answers()
    gf.patch_thewalrus()
    try:
        assert answers() == pytest.approx(expected, rel=1e-8)
    finally:
        gf.unpatch_thewalrus()


@pytest.mark.usefixtures("patched")
def test_numba_still_compiles_against_it():
    import numba
    from thewalrus._permanent import perm_bbfg

    assert numba.njit(lambda matrix: perm_bbfg(matrix))(np.ones((4, 4))) == 24
