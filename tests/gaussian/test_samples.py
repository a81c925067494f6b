"""The samplers, against exact chances."""

import inspect

import gbsfast as gf
import numpy as np
import pytest
import scipy.special
import scipy.stats
import states
import thewalrus
from gbsfast import samples
from pearson import assert_distributed
from thewalrus.quantum import Covmat, adj_to_qmat
from twins import gaussian

NO_LIMITS = {"cutoff": None, "max_photons": None}
STATES = {
    "pure": (states.squeezed([0.9, 0.7, 0.4, 0.2]), None),
    "lossy": (states.squeezed([1.0, 0.8, 0.5], 1, 0.6), None),
    "displaced": (states.squeezed([0.7, 0.5, 0.2], 2), np.array([1.2, -0.5, 0.3, -0.9, 1.5, 0.4])),
    "lossy and displaced": (states.squeezed([0.8, 0.6, 0.7], 3, 0.7), np.linspace(1.5, -1.2, 6)),
    "bright": (states.squeezed([1.4, 1.1], 4), np.array([3.0, -2, 1, 2])),
    "many modes": (states.squeezed([1.3] * 8, 5), None),
}


@pytest.mark.parametrize("name", list(STATES)[:-1])
@pytest.mark.filterwarnings("ignore:.*about [6-9] correct digits:gbsfast.PrecisionWarning")
def test_photon_numbers(name):
    cov, mean = STATES[name]
    patterns = samples.hafnian_sample_state(cov, 30_000, mean, cutoff=None, max_photons=150, seed=0)
    assert_distributed(patterns, lambda seen: gf.photon_probability(cov, seen, mean=mean))


@pytest.mark.parametrize(("cov", "mean"), STATES.values(), ids=STATES)
def test_clicks(cov, mean):
    patterns = samples.torontonian_sample_state(cov, 40_000, mean, seed=0)
    assert_distributed(patterns, lambda seen: gf.click_probability(cov, seen, mean=mean))


@pytest.mark.usefixtures("every_simd_level")
def test_the_total_of_many_photons():
    """An interferometer keeps it, and equal squeezers make it negative binomial in pairs."""
    totals = samples.hafnian_sample_state(
        states.squeezed([0.9] * 10), 1500, seed=1, **NO_LIMITS
    ).sum(1)
    assert not np.any(totals % 2)
    assert_distributed(totals // 2, scipy.stats.nbinom(5, np.cosh(0.9) ** -2).pmf)


@pytest.mark.parametrize("hbar", [1, 2, 4])
def test_simple_states_at_any_hbar(hbar):
    vacuum = np.eye(4) * hbar / 2
    for sampler in (samples.hafnian_sample_state, samples.torontonian_sample_state):
        assert not sampler(vacuum, 200, hbar=hbar).any()
    thermal = samples.hafnian_sample_state(3 * vacuum, 20_000, hbar=hbar, seed=0, **NO_LIMITS)
    assert np.mean(thermal == 1) == pytest.approx(0.25, abs=0.008)
    mean = np.array([3, 0, 4, 50]) * np.sqrt(2 * hbar)
    coherent = samples.hafnian_sample_state(vacuum, 1000, mean, hbar, seed=0, **NO_LIMITS)
    assert coherent.mean(axis=0) == pytest.approx([25, 2500], rel=0.02)


def test_graphs_give_the_state_of_the_walrus():
    matrix = gaussian(4, 0, complex)
    cov = Covmat(adj_to_qmat(matrix, 1.5))
    photons = samples.hafnian_sample_graph(matrix, 1.5, 40_000, seed=0, **NO_LIMITS)
    assert_distributed(photons, lambda seen: gf.photon_probability(cov, seen))
    clicks = samples.torontonian_sample_graph(matrix, 1.5, 40_000, seed=0)
    assert_distributed(clicks, lambda seen: gf.click_probability(cov, seen))


@pytest.mark.parametrize(
    "sampler", [samples.hafnian_sample_state, samples.torontonian_sample_state]
)
def test_one_seed_gives_one_run(sampler):
    cov = states.squeezed([0.4] * 6, 0, 0.9)
    first = sampler(cov, 3000, seed=7, threads=1)
    assert np.array_equal(first, sampler(cov, 3000, seed=7, threads=2))
    assert np.array_equal(first[:10], sampler(cov, 10, seed=7))
    assert not np.array_equal(first, sampler(cov, 3000, seed=8))


def test_limits_condition_the_distribution_and_say_so():
    with pytest.warns(gf.PrecisionWarning, match=r"About [56]% .* past cutoff"):
        patterns = samples.hafnian_sample_state(3 * np.eye(2), 20_000, cutoff=3, seed=0)
    assert_distributed(patterns, lambda seen: 0.5 ** (seen[:, 0] + 1) * 16 / 15)
    with pytest.warns(gf.PrecisionWarning, match="past max_photons"):
        assert samples.torontonian_sample_state(3 * np.eye(8), 100, max_photons=2).sum(1).max() == 2
    with pytest.raises(ValueError, match="Hardly any shot"):
        samples.hafnian_sample_state(np.eye(2), 1, [30, 0], cutoff=None)


@pytest.mark.parametrize("mean", [10, 100])
def test_a_cutoff_that_no_shot_meets_is_forced(mean):
    with pytest.warns(gf.PrecisionWarning, match="Nearly all .* past cutoff"):
        patterns = samples.hafnian_sample_state(np.eye(2), 3000, [mean, 0], seed=0)
    logs = scipy.stats.poisson(mean**2 / 4).logpmf(range(6))
    shares = np.bincount(patterns[:, 0]) / len(patterns)
    assert shares == pytest.approx(scipy.special.softmax(logs), abs=0.02)


def test_numbers_as_the_walrus_takes_them():
    assert samples.hafnian_sample_state(np.eye(2), 1e1, max_photons=np.inf).shape == (10, 1)
    assert samples.torontonian_sample_state(np.eye(2), 2, max_photons=3.0).shape == (2, 1)
    for sampler in (samples.hafnian_sample_graph, samples.torontonian_sample_graph):
        assert sampler(np.ones((3, 3)), 0).tolist() == [[0, 0, 0]]
        with pytest.raises(ValueError, match="at least 0"):
            sampler(np.ones((3, 3)), -1)
    with pytest.raises(TypeError, match="must be an integer"):
        samples.hafnian_sample_state(np.eye(2), 2.5)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(("shots", "message"), [(10**4, "was stopped"), (10**6, "would take")])
def test_max_seconds(threads, shots, message):
    cov = states.squeezed([0.6] * 40)
    with pytest.raises(gf.TooLargeError, match=f"{message}.*max_seconds"):
        samples.torontonian_sample_state(cov, shots, seed=0, threads=threads, max_seconds=0.1)


@pytest.mark.parametrize("name", samples.__all__)
def test_signatures_agree_with_the_walrus(name):
    ours, theirs = (
        inspect.signature(getattr(module, name)).parameters.values()
        for module in (samples, thewalrus.samples)
    )
    shared = [(p.name, p.default) for p in ours if p.kind == p.POSITIONAL_OR_KEYWORD]
    assert shared == [(p.name, p.default) for p in theirs]


def test_the_patch_obeys_numpys_seed():
    gf.patch_thewalrus()
    try:
        runs = []
        for seed in (1, 1, 2):
            np.random.seed(seed)
            runs.append(thewalrus.samples.hafnian_sample_graph(np.ones((4, 4)), 0.5, 200).tolist())
    finally:
        gf.unpatch_thewalrus()
    np.random.seed(1)
    assert (
        samples.hafnian_sample_graph(np.ones((4, 4)), 0.5, 200).tolist()
        == runs[0]
        == runs[1]
        != runs[2]
    )


@pytest.mark.usefixtures("every_simd_level")
def test_the_sides_of_a_bipartite_graph_have_equal_totals():
    """Shots of up to 30 photons take both the table of minors and the sum over signs."""
    block, zeros = gaussian(20, 0, complex)[:10, 10:], np.zeros((10, 10))
    matrix = np.block([[zeros, block], [block.T, zeros]])
    patterns = samples.hafnian_sample_graph(matrix, 10, 300, None, None, seed=0)
    assert np.array_equal(patterns[:, :10].sum(1), patterns[:, 10:].sum(1))
    assert np.count_nonzero(patterns.sum(1) > 20) > 10


def test_the_far_tail_of_a_dim_mode():
    r, shots = 1.5, 2_000_000
    pairs = samples.hafnian_sample_state(states.squeezed([r]), shots, seed=0, **NO_LIMITS) // 2
    edges = [0, 5, 20, 35]
    chances = np.diff(np.r_[0, scipy.stats.nbinom(0.5, np.cosh(r) ** -2).cdf(edges), 1])
    counts = np.bincount(np.searchsorted(edges, pairs[:, 0]))
    assert scipy.stats.chisquare(counts, shots * chances).pvalue > 1e-3
    assert 5 < np.count_nonzero(pairs > 50) < 30
