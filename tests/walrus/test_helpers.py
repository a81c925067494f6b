"""The light helpers where The Walrus is no guide: pure, weak and bright light, and its mistakes."""

import math

import gbsfast as gf
import mpmath
import numpy as np
import pytest
import states
from gbsfast import csamples, decompositions, quantum, random, reference, samples, symplectic
from twins import double_factorial, gaussian


def close(value, digits=11):
    return pytest.approx(value, rel=10.0**-digits, abs=0)


def thermal(*values, seed=None):
    size = len(values)
    frame = (
        np.eye(2 * size) if seed is None else random.random_symplectic(size, scale=0.5, seed=seed)
    )
    return frame * np.tile(values, 2) @ frame.T


def twin_beams(r):
    gate = symplectic.two_mode_squeezing(r, 0.3)
    return gate @ gate.T


def thermal_fidelity(first, second):
    root = mpmath.sqrt((mpmath.mpf(first) ** 2 - 1) * (mpmath.mpf(second) ** 2 - 1))
    return float(2 * (first * second + 1 + root) / (first + second) ** 2)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ([1, 1, 1], [1, 1, 1]),
        ([1, 1, 1], [2, 3, 4]),
        ([1, 2, 3], [1, 2, 3]),
        ([1, 2, 3], [4, 1, 5]),
        ([1, 2, 3, 1], [4, 1, 5, 1]),
        ([1, 1, 3], [4, 2, 1]),
        ([1.0001, 2, 3], [1.0001, 1.5, 3]),
        ([1e4, 2e4], [3e4, 1e4]),
        ([1e9], [2e9]),
    ],
)
@pytest.mark.parametrize("hbar", [2, 1e-34])
def test_fidelity_is_that_of_the_normal_modes(first, second, hbar):
    mean, expected = np.zeros(2 * len(first)), math.prod(map(thermal_fidelity, first, second))
    for seed in (None, *range(20)):
        one, other = (thermal(*values, seed=seed) * hbar / 2 for values in (first, second))
        assert quantum.fidelity(mean, one, mean, other, hbar) == close(expected)


def test_fidelity_with_a_pure_state_is_an_overlap():
    pure, mixed = states.squeezed([0.3, 0.2]), states.squeezed([0.1, 0.4], 1, 0.6)
    mean = np.array([0.2, -0.1, 0.3, 0.1])
    ket = quantum.state_vector(mean, pure, cutoff=22)
    rho = quantum.density_matrix(-mean, mixed, cutoff=22)
    overlap = np.einsum("ac,abcd,bd", ket.conj(), rho, ket).real
    assert quantum.fidelity(mean, pure, -mean, mixed) == close(overlap, 10)
    with pytest.raises(ValueError, match="Check hbar"):
        quantum.fidelity(mean, pure / 2, mean, mixed)


@pytest.mark.parametrize("value", [1 + 2.0**-40, 1 + 1e-6, 3, 1e17])
def test_entropy_of_thermal_light(value):
    with mpmath.workdps(60):
        n = (mpmath.mpf(value) - 1) / 2
        expected = float((n + 1) * mpmath.log(n + 1) - n * mpmath.log(n))
    assert quantum.vonneumann_entropy(thermal(value)) == close(expected)


@pytest.mark.parametrize("r", [0, 0.5, 3, 6])
def test_pure_states_at_any_squeezing(r):
    for seed in range(10):
        cov = states.squeezed([r, r / 2, r, 0], seed)
        assert quantum.is_pure_cov(cov)
        assert quantum.vonneumann_entropy(cov) == 0
        assert not samples.decompose_cov(cov)[1].any()
    assert not quantum.is_pure_cov(1.01 * cov)
    assert not quantum.is_valid_cov(0.9 * cov)
    n = math.sinh(r) ** 2
    entropy = math.log1p(n) + n * math.log1p(1 / n) if n else 0
    assert quantum.entanglement_entropy(twin_beams(r), np.array([1])) == close(entropy)
    assert quantum.log_negativity(twin_beams(r), 0) == pytest.approx(2 * r, 1e-15 * math.exp(4 * r))


@pytest.mark.parametrize("function", [quantum.vonneumann_entropy, quantum.log_negativity])
def test_squeezing_that_leaves_no_digits_is_reported(function):
    with pytest.warns(gf.PrecisionWarning, match="squeezed so strongly"):
        function(twin_beams(8), 2 if function is quantum.vonneumann_entropy else 0)


def test_checks_allow_for_rounding_and_for_units():
    gate = symplectic.squeezing([11, 11]) @ states.interferometer(2)
    gate = states.interferometer(2, 1) @ gate
    assert quantum.is_symplectic(gate)
    assert not quantum.is_symplectic(1.01 * gate)
    assert quantum.is_pure_cov(gate @ gate.T)
    assert not quantum.is_pure_cov(np.diag([1e9, 1e-8]))
    assert not quantum.is_pure_cov(1e9 * np.eye(2))
    assert quantum.is_pure_cov(0.5e-34 * np.eye(2), 1e-34)
    assert not quantum.is_valid_cov(0.4e-34 * np.eye(2), 1e-34)
    assert not quantum.is_classical_cov(np.diag([1e-34, 0.25e-34]), 1e-34)


@pytest.mark.parametrize("r", [2.0**-10, 0.5, 4])
def test_statistics_of_twin_beams(r):
    cov, n, chance = twin_beams(r), math.sinh(r) ** 2, math.tanh(r) ** 2
    assert quantum.mean_clicks(cov) == close(2 * chance, 9)
    assert quantum.variance_clicks(cov) == close(4 * chance * (1 - chance), 9)
    assert quantum.photon_number_covmat(np.zeros(4), cov) == close(np.full((2, 2), n * (n + 1)), 9)
    assert symplectic.mean_photon_number(np.zeros(4), cov) == close((2 * n, 4 * n * (n + 1)), 9)
    expected = (1 - chance) * chance ** np.arange(10)
    assert quantum.pure_state_distribution(cov / 2, 20, hbar=1)[::2] == close(expected, 9)


def test_weak_light_keeps_its_digits():
    n, mean = 2.0**-51, np.zeros(2)
    cov = thermal(1 + 2 * n)
    assert [quantum.mean_clicks(cov), quantum.variance_clicks(cov)] == close([n, n])
    assert quantum.photon_number_mean([1e-20, 0], np.eye(2), 0) == close(2.5e-41)
    assert quantum.photon_number_covar(mean, cov, 0, -1) == close(n)
    assert quantum.Amat(cov)[0, 1] == close(n)
    assert abs(gf.hafnian(quantum.Amat(states.squeezed([0, 0, 0])))) < 1e-40


@pytest.mark.parametrize("photons", [1e-30, 1e-12, 0.3, 50, 1e5])
@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
def test_scales_give_their_brightness(photons, scale):
    matrix = scale * gaussian(6, dtype=complex)
    squares = np.linalg.svd(quantum.adj_scaling(matrix, photons) * matrix, compute_uv=False) ** 2
    assert (squares / (1 - squares)).sum() == close(photons, 9)
    values = csamples.rescale_adjacency_matrix_thermal(scale * np.ones((5, 5)), photons)[0]
    assert (values / (1 - values)).sum() == close(photons, 9)
    clicks = 2 * photons / (1 + photons) / 1.01
    found = quantum.adj_scaling_torontonian([[0, scale], [scale, 0]], clicks)
    assert 2 * (found * scale) ** 2 == close(clicks)


def test_a_number_of_clicks_that_no_scale_gives():
    with pytest.raises(ValueError, match=r"the most is 1\.005"):
        quantum.adj_scaling_torontonian(np.diag([1, 0.1]), 1.5)


@pytest.mark.parametrize(
    ("k", "s", "eta"), [(1, 0.1, 0.5), (1000, 1, 0.7), (4000, 1.2, 1), (2, 2, 1e-3)]
)
def test_total_photon_numbers_of_many_squeezers(k, s, eta):
    totals, n = np.arange(12000), math.sinh(s) ** 2
    chances = np.array([quantum.total_photon_number_distribution(m, k, s, eta) for m in totals])
    mean, variance = k * eta * n, k * eta * n * (1 + eta + 2 * eta * n)
    assert [chances.sum(), chances @ totals] == close([1, mean], 10)
    second = quantum.characteristic_function(k, s, eta, 0, 20000, poly_corr=2)
    assert second == close(variance + mean**2, 10)
    phases = np.exp(0.01j * totals)
    assert quantum.characteristic_function(k, s, eta, 0.01j) == close(chances @ phases, 9)


def test_sums_that_do_not_settle():
    assert quantum.characteristic_function(3, 0.5, 0.8, 2) == math.inf
    with pytest.warns(gf.PrecisionWarning, match="max_iter"):
        quantum.characteristic_function(300, 1, 0.8, 0, 100, poly_corr=1)


def test_loss_and_noise_with_long_and_unequal_cutoffs():
    assert quantum.loss_mat(0.5, 1200)[-1, 600] == close(math.comb(1199, 600) / 2**1199)
    assert quantum.loss_mat(0.999, 300).sum(1) == close(np.ones(300))
    cov, mean = thermal(1.2, 1.1), np.zeros(4)
    chances = quantum.probabilities(mean, cov, [25, 20])
    lossy = quantum.probabilities(*symplectic.loss(mean, cov, 0.5, 1), [25, 20])
    assert quantum.update_probabilities_with_loss([1, 0.5], chances) == pytest.approx(
        lossy, abs=1e-15
    )
    shifted = quantum.update_probabilities_with_noise([[1], [0, 1]], chances)
    assert np.array_equal(shifted[:, 1:], chances[:, :-1])


def test_modes_mean_what_they_say():
    gate, mean, cov = symplectic.squeezing(0.5), np.arange(4.0), twin_beams(1) + thermal(1, 2)
    assert np.array_equal(symplectic.expand(gate, -1, 2), symplectic.expand(gate, 1, 2))
    assert symplectic.expand_vector(1, -1, 2, hbar=1) == close([0, math.sqrt(2), 0, 0])
    assert quantum.reduced_gaussian(mean, cov, [1, 0])[0].tolist() == [1, 0, 3, 2]
    assert symplectic.reduced_state(mean, cov, -1)[0].tolist() == [1, 3]
    assert np.array_equal(symplectic.squeezing([1, 2], 3), symplectic.squeezing([1, 2], [3, 3]))
    assert symplectic.squeezing(20)[0, 0] == close(math.exp(-20))
    with pytest.raises(ValueError, match="twice"):
        symplectic.expand(cov, [1, 1], 2)


def test_iwasawa_of_strong_squeezing():
    gate = random.random_symplectic(4, scale=3, seed=0)
    for split in (decompositions.iwasawa, decompositions.pre_iwasawa):
        shear, stretch, mixing = split(gate)
        assert abs(shear @ stretch @ mixing - gate).max() < 1e-9 * abs(gate).max()
        assert mixing @ mixing.T == pytest.approx(np.eye(8), abs=1e-11)


def test_the_smallest_matchings_and_the_largest_sums():
    assert list(reference.pmp(())) == [()]
    assert list(reference.pmp([0, 1])) == [((0, 1),)]
    assert list(reference.spm([0, 1])) == [((0, 0), (1, 1)), ((0, 1),)]
    assert reference.hafnian(np.full((6, 6), 10**9)) == double_factorial(5) * 10**27


def test_the_reference_sums_symbols():
    sympy = pytest.importorskip("sympy")
    matrix = sympy.Matrix(4, 4, lambda j, k: sympy.Symbol(f"a{j}{k}"))
    terms = [math.prod(matrix[pair] for pair in pairs) for pairs in reference.spm(range(4))]
    assert reference.hafnian(matrix, loop=True) == sum(terms)
