"""The samplers that need no hafnian, single shots, and grouped clicks."""

import itertools

import gbsfast as gf
import numpy as np
import pytest
import scipy.signal
import scipy.stats
import states
from gbsfast._walrus import kernels as ours
from pearson import assert_distributed

NETWORK = scipy.stats.unitary_group.rvs(3, random_state=0) * [0.9, 1, 0.6]
MEAN = np.array([0.5, -1, 0, 0.3, 0.2, 0.8])
SQUEEZED = states.squeezed([0.3, 0.6, 0.9], 0, 0.8)
CLASSICAL = SQUEEZED + 0.7 * np.eye(6)


def behind(network, excess):
    """The state in which inputs with this excess over the vacuum's covariance end."""
    mixing = np.block([[network.real, -network.imag], [network.imag, network.real]])
    return gf.GaussianState(np.eye(len(mixing)) + mixing @ np.diag(excess) @ mixing.T)


def test_classical_samples_follow_the_state():
    state = gf.GaussianState(CLASSICAL / 2, MEAN, 1)
    counts = ours.hafnian_sample_classical_state(CLASSICAL / 2, 30_000, MEAN, 1, seed=0)
    assert_distributed(counts, state.photon_probability)
    clicks = ours.torontonian_sample_classical_state(CLASSICAL / 2, 30_000, MEAN, 1, seed=0)
    assert_distributed(clicks, state.click_probability)


@pytest.mark.parametrize("photons", [11.9, 30, 1e12])
def test_bright_coherent_light_is_poissonian(photons):
    counts = ours.hafnian_sample_classical_state(np.eye(2), 20_000, [0, 2 * photons**0.5], seed=0)
    law, bins = scipy.stats.poisson(photons), np.round(photons + photons**0.5 * np.arange(-2, 3))
    chances = np.diff([0, *law.cdf(bins), 1])
    assert_distributed(np.searchsorted(bins, counts[:, 0]), lambda seen: chances[seen])


def test_thermal_samples_follow_the_state():
    ratios = np.array([0.5, 0.3])
    patterns = ours.generate_thermal_samples(ratios, NETWORK[:, :2], 30_000, seed=0)
    state = behind(NETWORK[:, :2], np.tile(2 * ratios / (1 - ratios), 2))
    assert_distributed(np.array(patterns), state.photon_probability)


def squeezer(column, r):
    return behind(column[:, None], np.expm1([2 * r, -2 * r]))


def test_samples_of_rank_one_follow_the_state():
    G = np.array([1, 2j, -0.5])
    patterns = ours.hafnian_sample_graph_rank_one(1e-200 * G, 1.5, 30_000, seed=0)
    state = squeezer(G / np.linalg.norm(G), np.arcsinh(1.5**0.5))
    assert_distributed(patterns, state.photon_probability)


def test_a_bright_squeezer_shares_its_photons_binomially():
    patterns = ours.hafnian_sample_graph_rank_one([1, 0, 2, 2], 1e9, 20_000, seed=1)
    patterns = patterns[patterns.any(1)]
    totals = patterns.sum(1)
    assert not (totals % 2).any()
    assert not patterns[:, 1].any()
    assert scipy.stats.kstest(totals / 1e9, scipy.stats.chi2(1).cdf).pvalue > 1e-3
    scores = (patterns[:, 2] - 4 / 9 * totals) / np.sqrt(20 / 81 * totals)
    assert scipy.stats.kstest(scores, "norm").pvalue > 1e-3


def test_distinguishable_squeezers_add_their_photons():
    first, second = (squeezer(NETWORK[:, k], r).probabilities(12) for k, r in [(0, 0.7), (2, -0.9)])
    chances = scipy.signal.convolve(first, second)
    patterns = ours.sample(NETWORK[:, [0, 2]], [0.7, -0.9], 30_000, 10**12, seed=0)
    assert_distributed(patterns, lambda seen: chances[tuple(seen.T)])


def test_a_cutoff_on_the_squeezers_is_kept_and_reported():
    with pytest.warns(gf.PrecisionWarning, match="About 52% of the distribution"):
        patterns = ours.sample([[1]], [2], 5000, 5, seed=0)
    chances = squeezer(np.ones(1), 2).probabilities(5)
    assert_distributed(patterns, lambda seen: chances[seen[:, 0]] / chances.sum(), 3)


def test_single_shots_follow_the_state_and_fail_past_their_limits():
    state, random = gf.GaussianState(SQUEEZED, MEAN), np.random.default_rng(0)
    for draw, chance, limits in [
        (ours.generate_hafnian_sample, state.photon_probability, {"cutoff": 2, "max_photons": 3}),
        (ours.generate_torontonian_sample, state.click_probability, {"max_photons": 2}),
    ]:
        shots = [draw(SQUEEZED, MEAN, seed=random, **limits) for _ in range(2000)]
        patterns = np.array([[-1] * 3 if shot == -1 else shot for shot in shots])
        allowed = np.array([*itertools.product(range(limits.get("cutoff", 1) + 1), repeat=3)])
        allowed = allowed[allowed.sum(1) <= limits["max_photons"]]
        table = dict(zip(map(tuple, allowed), chance(allowed), strict=True))
        table[-1, -1, -1] = 1 - sum(table.values())
        assert_distributed(patterns, lambda seen, t=table: np.array([t[tuple(x)] for x in seen]))


def test_draws_from_a_table_follow_it():
    table = np.array([[0.1, 0, 0.2], [0.05, 0.3, 0.15]])
    patterns = np.array(ours.photon_number_sampler(table, 5000, seed=0))
    assert_distributed(patterns, lambda seen: table[tuple(seen.T)] / 0.8)
    patterns = np.array(ours.photon_number_sampler(table, 5000, (0, 1), seed=0))
    assert_distributed(patterns, lambda seen: np.where(table, table, 0.2)[tuple(seen.T)])


SAMPLERS = [
    lambda **more: ours.hafnian_sample_classical_state(CLASSICAL, 10_000, **more),
    lambda **more: ours.torontonian_sample_classical_state(CLASSICAL, 10_000, **more),
    lambda **more: ours.generate_thermal_samples([0.5, 0.2, 0], NETWORK, 100, **more),
    lambda **more: ours.hafnian_sample_graph_rank_one([1, 2], 3, 10_000, **more),
    lambda **more: ours.sample(NETWORK, [1, 1, 1], 10_000, **more),
    lambda **more: ours.generate_hafnian_sample(9 * np.eye(20), None, 2, None, None, **more),
    lambda **more: ours.generate_torontonian_sample(3 * np.eye(60), **more),
    lambda seed=None, **more: ours.grouped_click_probabilities_squeezed(
        [1, 1, 1], NETWORK, 5000, 5, seed, **more
    ),
    lambda seed=None, **_: ours.photon_number_sampler(np.ones(9), 30, seed=seed),
]


@pytest.mark.parametrize("draw", SAMPLERS)
def test_a_seed_fixes_the_samples_on_any_threads(draw):
    assert np.array_equal(draw(seed=1), draw(seed=1, threads=1))
    assert not np.array_equal(draw(seed=1), draw(seed=2))
    np.random.seed(5)
    first, second = draw(), draw()
    np.random.seed(5)
    assert np.array_equal(draw(), first)
    assert not np.array_equal(first, second)


def test_grouped_clicks_estimate_the_state():
    squeezing = np.array([0.3, 0.6, -0.9])
    state = behind(NETWORK, np.expm1(np.r_[2 * squeezing, -2 * squeezing]))
    patterns = np.array([*itertools.product([0, 1], repeat=3)])
    expected = np.bincount(patterns.sum(1), state.click_probability(patterns))
    chances, spread = ours.grouped_click_probabilities_squeezed(squeezing, NETWORK, 200_000, 100)
    assert np.all(abs(chances - expected) < 4 * spread / 99**0.5)
    assert spread.max() < 0.02


@pytest.mark.parametrize("scale", [1, 1e-14])
def test_grouped_clicks_average_over_numpys_normal_numbers(scale):
    photons, coherences = scale * np.array([[0.5, 0.2], [0.7, 0.1]])
    normals, network = np.random.RandomState(7).normal(size=(60, 2, 2)), NETWORK[:, :2]
    x = np.sqrt((photons + coherences) / 2 + 0j) * normals[:, 0]
    p = 1j * np.sqrt((photons - coherences) / 2 + 0j) * normals[:, 1]
    weights = np.ones((60, 1))
    for n in (network @ (x + p).T) * (network.conj() @ (x - p).T):
        dark, lit = np.exp(-n)[:, None], -np.expm1(-n)[:, None]
        weights = np.c_[weights * dark, 0 * n] + np.c_[0 * n, weights * lit]
    groups = weights.real.reshape(3, 20, 4).mean(1)
    chances, spread = ours.grouped_click_probabilities(photons, coherences, network, 62, 3, 7)
    np.testing.assert_allclose(chances, groups.mean(0), 1e-11)
    np.testing.assert_allclose(spread[1:], groups.std(0)[1:], 1e-11)


def test_no_light_and_no_shots_give_no_photons():
    assert not ours.hafnian_sample_graph_rank_one([0, 0], 0, 3).any()
    assert ours.sample(np.zeros((2, 0)), [], 3).tolist() == [[0, 0]] * 3
    assert ours.sample(np.zeros((0, 2)), [1, 1], 3).shape == (3, 0)
    assert ours.hafnian_sample_classical_state(np.zeros((0, 0)), 3).shape == (3, 0)
    assert ours.hafnian_sample_classical_state(CLASSICAL, 0).shape == (0, 3)
    assert (
        ours.generate_thermal_samples([0.5], [[1]], 0) == ours.photon_number_sampler([1], 0) == []
    )
    assert ours.grouped_click_probabilities([0], [0], [[1]], 4, 2)[0].tolist() == [1, 0]
    assert ours.grouped_click_probabilities([], [], np.zeros((0, 0)), 4, 2)[0].tolist() == [1]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ours.hafnian_sample_classical_state(SQUEEZED, 1, [0]), "Not a classical"),
        (lambda: ours.hafnian_sample_classical_state(CLASSICAL, 1, [0]), "The mean"),
        (lambda: ours.hafnian_sample_classical_state(1e30 * CLASSICAL, 1), "too bright"),
        (lambda: ours.hafnian_sample_classical_state(CLASSICAL, 10**30), "memory"),
        (lambda: ours.generate_thermal_samples([1], [[1]]), "below 1"),
        (lambda: ours.hafnian_sample_graph_rank_one([0, 0], 1), "not 0"),
        (lambda: ours.sample(2 * NETWORK, [1, 1, 1]), "amplify"),
        (lambda: ours.sample(NETWORK, [1, 1, np.nan]), "finite"),
        (lambda: ours.photon_number_sampler([0.7, 0.7], 1, "more"), "at most 1"),
        (lambda: ours.photon_number_sampler([1, -0.1], 1), "non-negative"),
        (lambda: ours.grouped_click_probabilities([1], [1], NETWORK, 2, 1), "3 columns"),
        (lambda: ours.grouped_click_probabilities([1], [1], [[1]], 10**18, 1), "would take"),
    ],
)
def test_bad_input_and_impossible_work_are_refused(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
