"""The decompositions, on the degenerate spectra that graph states have."""

import itertools

import networkx as nx
import numpy as np
import pytest
import thewalrus.decompositions
from gbsfast import InputWarning
from gbsfast.decompositions import blochmessiah, clements, symplectic_eigenvals, takagi, williamson
from scipy.stats import unitary_group
from thewalrus.symplectic import interferometer, squeezing, sympmat, two_mode_squeezing
from twins import gaussian

GRAPHS = [
    nx.to_numpy_array(graph)
    for graph in (
        nx.complete_graph(4),
        nx.cycle_graph(4),
        nx.petersen_graph(),
        nx.complete_graph(150),
        nx.complete_bipartite_graph(70, 70),
        nx.hypercube_graph(7),
        nx.star_graph(140),
        nx.empty_graph(3),
    )
]
SPECTRA = [
    [1, 1, 2, 0, 0, 0],
    [0] * 5,
    [0.7] * 70,
    [1, 1 + 1e-13, 1 + 1e-10, 1 + 1e-7, 1e-7, 1e-10, 1e-13, 0],
    [5, 5, 1e-9, 0],
    [0.3],
    [2] + [0.1] * 40 + [0] * 40,
]


def haar(size, seed=0):
    return unitary_group.rvs(size, random_state=seed) if size > 1 else np.array([[1j]])


def symplectic(squeezing):
    size, r = len(squeezing), np.array(squeezing, float)
    return interferometer(haar(size, 1)) * np.exp([*r, *-r]) @ interferometer(haar(size, 2))


def assert_close(found, expected, tolerance=1e-12):
    assert np.abs(found - expected).max() <= tolerance * np.abs(expected).max()


def assert_takagi(matrix):
    values, unitary = takagi(matrix)
    assert_close(unitary * values @ unitary.T, matrix)
    assert_close(unitary.conj().T @ unitary, np.eye(len(matrix)))
    assert_close(values, np.linalg.svd(matrix, compute_uv=False))


@pytest.mark.parametrize("graph", GRAPHS)
@pytest.mark.parametrize("scale", [1, 1e-9, 1e-200, 1e200])
def test_takagi_of_graphs(graph, scale):
    phases = np.exp(2j * np.pi * np.random.default_rng(0).random(len(graph)))
    assert_takagi(scale * graph)
    assert_takagi(scale * graph * np.outer(phases, phases))
    assert_takagi(scale * (graph + 1e-12j * gaussian(len(graph))))


@pytest.mark.parametrize("values", SPECTRA)
def test_takagi_of_repeated_values(values):
    unitary = haar(len(values))
    assert_takagi(unitary * values @ unitary.T)


def test_takagi_of_diagonals_and_its_order():
    for diagonal in itertools.permutations([1, 2j, -3]):
        assert_takagi(np.diag(diagonal))
    matrix = gaussian(5, dtype=complex)
    values, unitary = takagi(matrix, svd_order=False)
    assert_close(values, thewalrus.decompositions.takagi(matrix, svd_order=False)[0])
    assert_close(unitary * values @ unitary.T, matrix)
    with pytest.warns(InputWarning, match="not symmetric"):
        assert_close(takagi(np.triu(matrix))[0], values[::-1])


@pytest.mark.parametrize(
    "matrix",
    [
        *map(symplectic, SPECTRA),
        np.eye(6),
        np.array([[1, 3], [0, 1]]),
        np.kron([[1, 0], [0, 1]], np.eye(4)) + np.kron([[0, 0], [1, 0]], GRAPHS[0]),
    ],
)
def test_bloch_messiah(matrix):
    left, diagonal, right = blochmessiah(matrix)
    omega, modes = sympmat(len(matrix) // 2), len(matrix) // 2
    assert_close(left @ diagonal @ right, matrix)
    for factor in (left, right):
        assert_close(factor @ factor.T, np.eye(len(matrix)))
        assert_close(factor @ omega @ factor.T, omega)
    assert_close(np.diag(diagonal)[:modes], np.linalg.svd(matrix, compute_uv=False)[:modes])


@pytest.mark.parametrize("excess", SPECTRA)
@pytest.mark.parametrize("scale", [1, 1e-34, 1e200])
@pytest.mark.parametrize("squeezing", [0, 1.5])
def test_williamson(excess, scale, squeezing):
    values = scale * (1 + np.sort(excess)[::-1])
    frame = symplectic([squeezing] * len(values))
    covariance = frame * np.tile(values, 2) @ frame.T
    diagonal, found = williamson(covariance)
    assert_close(found @ diagonal @ found.T, covariance)
    assert_close(found @ sympmat(len(values)) @ found.T, sympmat(len(values)), 1e-11)
    assert_close(diagonal, np.diag(np.tile(values, 2)))
    assert_close(symplectic_eigenvals(covariance), values)


@pytest.mark.parametrize("size", [1, 2, 5, 8, 31])
def test_clements(size):
    circuit = clements(haar(size))
    assert_close(circuit.unitary(), haar(size))
    depth = np.zeros(size, int)
    splitters = [gate.modes for gate in circuit.gates if gate.name == "beam_splitter"]
    for first, second in splitters:
        assert second == first + 1
        depth[[first, second]] = depth[[first, second]].max() + 1
    assert len(splitters) == size * (size - 1) // 2
    assert depth.max() <= size


def test_clements_of_permutations():
    assert clements(np.eye(5)).gates == ()
    for order in itertools.permutations(range(4)):
        matrix = np.eye(4)[list(order)]
        assert_close(clements(matrix).unitary(), matrix)


def test_empty_matrices():
    empty = np.empty((0, 0))
    results = [
        *takagi(empty),
        *williamson(empty),
        *blochmessiah(empty),
        symplectic_eigenvals(empty),
    ]
    assert [result.size for result in results] == [0] * 8


@pytest.mark.parametrize(
    ("function", "matrix", "cause"),
    [
        (takagi, np.ones((2, 3)), "The input matrix is not square"),
        (takagi, np.full((2, 2), np.nan), "NaNs"),
        (williamson, np.ones((2, 3)), "The input matrix is not square"),
        (williamson, [[1, 1], [0, 1]], "The input matrix is not symmetric"),
        (williamson, np.eye(3), "must have an even number of rows/columns"),
        (williamson, -np.eye(2), "Input matrix is not positive definite"),
        (williamson, [[2, 1j], [-1j, 2]], "must be real"),
        (symplectic_eigenvals, np.zeros((2, 2)), "not positive definite"),
        (blochmessiah, 2 * np.eye(2), "Input matrix is not symplectic"),
        (blochmessiah, np.eye(3), "Input matrix is not symplectic"),
        (blochmessiah, np.ones((2, 4)), "Input matrix is not symplectic"),
        (blochmessiah, np.full((2, 2), np.inf), "infinities"),
        (clements, np.ones((2, 2)), "not unitary"),
        (clements, np.full((2, 2), np.nan), "not unitary"),
    ],
)
def test_bad_input(function, matrix, cause):
    with pytest.raises(ValueError, match=cause):
        function(matrix)


@pytest.mark.parametrize("values", [[1], [1, 1, 1], [3, 3], [5, 2, 2], [2, 5, 3, 2], [1] * 70])
@pytest.mark.parametrize("scale", [1, 1e-34])
def test_the_factor_of_thermal_light_only_sorts_the_modes(values, scale):
    order = np.argsort(np.negative(values), kind="stable")
    sorting, thermal = interferometer(np.eye(len(values))[:, order]), scale * np.tile(values, 2)
    assert np.array_equal(williamson(np.diag(thermal))[1], sorting)
    # An interferometer and its inverse leave rounding everywhere.
    mixing = interferometer(haar(len(values)))
    undone = mixing.T @ mixing
    assert_close(williamson(undone * thermal @ undone.T)[1], sorting)


def test_the_factor_of_squeezed_light_is_its_squeezer():
    for gate in (squeezing([0.5, -0.2, 0], [1, 2, 0]), two_mode_squeezing(0.7, 1)):
        for values in (1, np.tile(np.linspace(3, 2, len(gate) // 2), 2)):
            assert_close(williamson(gate * values @ gate.T)[1], gate)


@pytest.mark.parametrize("size", [1, 3, 70])
def test_bloch_messiah_mixes_no_more_than_it_must(size):
    mixing, identity = interferometer(haar(size)), np.eye(2 * size)
    for r in (np.zeros(size), np.full(size, 0.5), np.linspace(1, 0, size)):
        for found, expected in zip(
            blochmessiah(squeezing(-r) @ mixing), (identity, squeezing(-r), mixing), strict=True
        ):
            assert_close(found, expected)
    quarter_turn = interferometer(1j * np.eye(size))
    assert_close(blochmessiah(squeezing(np.full(size, 0.5)) @ mixing)[0], quarter_turn)


@pytest.mark.parametrize("size", [3, 70])
@pytest.mark.parametrize("svd_order", [True, False])
def test_takagi_of_a_diagonal_takes_the_roots_of_its_phases(size, svd_order):
    for entry, root in ((0, 1), (2, 1), (-2, 1j), (2j, 1j**0.5)):
        assert_close(takagi(entry * np.eye(size), svd_order)[1], root * np.eye(size), 1e-15)
