"""Moments, cumulants and marginals of Gaussian states."""

import math

import gbsfast as gf
import moment_twins as twins
import numpy as np
import pytest
import states
from gbsfast._walrus import kernels as ours
from moment_twins import assert_ten_digits

MEAN = np.random.default_rng(0).normal(size=8)
STATES = {
    "lossy and displaced": (MEAN, states.squeezed([0.3, 0.5, 0.7, 1], 0, 0.7), 2),
    "other units": (1e-17 * MEAN, 0.55e-34 * states.squeezed([0.3, 0.5, 0.7, 1]), 1.1e-34),
    "weak": (0 * MEAN, states.squeezed([1e-6, 2e-6, 1e-6, 0]), 2),
    "weak and displaced": (1e-5 * MEAN, 0.85 * states.squeezed([1] * 4, 1, 1e-9), 1.7),
    "bright": (0 * MEAN, states.squeezed([6, 5, 0, 0]), 2),
    "far displaced": (1e5 * MEAN, states.squeezed([0.1, 0, 0.2, 0]), 2),
    "nearly always lit": (8 * MEAN, states.squeezed([0.1, 0, 0.2, 0]), 2),
    "coherent": (MEAN, np.eye(8), 2),
    "vacuum": (0 * MEAN, np.eye(8) / 2, 1),
}
every_state = pytest.mark.parametrize(("mu", "cov", "hbar"), STATES.values(), ids=STATES)


@every_state
def test_ordered_expectations_follow_wicks_theorem(mu, cov, hbar):
    for rpt, s in [
        ([1, 0, 0, 0, 0, 0, 0, 0], 0),
        ([2, 0, 1, 0, 0, 1, 0, 0], 0.3),
        ([1, 1, 1, 0, 1, 1, 1, 0], 1),
        ([0, 9, 0, 0, 0, 7, 0, 2], 1),
        ([3, 2, 0, 0, 3, 2, 0, 0], -1),
    ]:
        operators = [(k % 4, -1 if k < 4 else 1) for k in range(8) for _ in range(rpt[k])]
        expected = twins.expectation(mu, cov, operators, hbar, s)
        assert_ten_digits(ours.s_ordered_expectation(mu, cov, rpt, hbar, s), expected)
        if s == 1:
            assert_ten_digits(ours.normal_ordered_expectation(mu, cov, rpt, hbar), expected)


@every_state
def test_photon_moments_follow_wicks_theorem(mu, cov, hbar):
    for powers in [{2: 1}, {0: 7}, {3: 4, 1: 3, 0: 0}]:
        expected = twins.photon_moment(mu, cov, np.repeat([*powers], [*powers.values()]), hbar)
        assert_ten_digits(ours.photon_number_moment(mu, cov, powers, hbar), expected)
    expected = twins.photon_moment(mu, cov, [0, 1, 3], hbar)
    assert_ten_digits(ours.photon_number_expectation(mu, cov, [0, 1, -1], hbar), expected)
    expected = twins.photon_moment(mu, cov, [0, 0, 1, 1, 3, 3], hbar)
    assert_ten_digits(ours.photon_number_squared_expectation(mu, cov, [0, 1, 3], hbar), expected)


@every_state
@pytest.mark.parametrize("modes", [[1], [0, 0], [3, 0, 1], [2, 0, 2, 1, 0], [0, 1, 2, 3]])
def test_cumulants_are_sums_over_partitions(mu, cov, hbar, modes):
    expected = twins.cumulant(twins.photon_moment, mu, cov, modes, hbar)
    assert_ten_digits(ours.photon_number_cumulant(mu, cov, modes, hbar), expected)
    expected = twins.cumulant(twins.click_moment, mu, cov, modes, hbar)
    assert_ten_digits(ours.click_cumulant(mu, cov, modes, hbar), expected)


def test_an_expectation_that_cancels_keeps_its_digits():
    # The squeezing undoes the displacement's share of ⟨aa⟩.
    cov = np.diag([0.1, 10.3])
    mu = np.array([math.sqrt(10.3 - 0.1), 0])
    value = ours.normal_ordered_expectation(mu, cov, [0, 2])
    assert_ten_digits(value, twins.expectation(mu, cov, [(0, 1)] * 2, s=1))
    assert 0 < abs(value) < 1e-14


@pytest.mark.parametrize("photons", [2.0**-30, 1, 2.0**10])
def test_high_orders_of_a_thermal_state_have_closed_forms(photons):
    cov, ratio = (2 * photons + 1) * np.eye(2), twins.mp.mpf(photons) / (photons + 1)
    moment = (1 - ratio) * twins.mp.polylog(-40, ratio)
    assert_ten_digits(ours.photon_number_moment([0, 0], cov, {0: 40}), moment)
    cumulant = twins.mp.polylog(-39, ratio)
    assert_ten_digits(ours.photon_number_cumulant([0, 0], cov, [0] * 40), cumulant)


@pytest.mark.parametrize("photons", [2.0**-20, 2.0**-3])
def test_a_thermal_beam_split_many_ways_has_closed_forms(photons):
    modes, mp = 12, twins.mp
    mu, cov = np.zeros(2 * modes), np.kron(np.eye(2), np.eye(modes) + 2 * photons)
    product = ours.photon_number_expectation(mu, cov, range(modes))
    assert_ten_digits(product, mp.factorial(modes) * photons**modes)
    cumulant = ours.photon_number_cumulant(mu, cov, range(modes))
    assert_ten_digits(cumulant, mp.factorial(modes - 1) * photons**modes)
    # The chance that k modes are empty is 1 / (1 + k n), whichever they are.
    empty, cumulants = [1 / (1 + k * mp.mpf(photons)) for k in range(modes + 1)], {}
    for k in range(1, modes + 1):
        lower = (math.comb(k - 1, j - 1) * cumulants[j] * empty[k - j] for j in range(1, k))
        cumulants[k] = empty[k] - sum(lower)
    assert_ten_digits(ours.click_cumulant(mu, cov, range(modes)), cumulants[modes])


def test_a_moment_that_overflows_says_so_without_exact_arithmetic():
    with pytest.warns(gf.PrecisionWarning, match="overflows"):
        assert ours.photon_number_moment([1, 2], np.diag([0.3, 5]), {0: 300}) == np.inf


def test_independent_modes_factor_at_any_size():
    mu, cov, modes = np.zeros(400), 3 * np.eye(400), range(200)
    assert ours.photon_number_squared_expectation(mu, cov, modes) == pytest.approx(3.0**200)
    assert ours.photon_number_cumulant(mu, cov, modes) == ours.click_cumulant(mu, cov, modes) == 0


def test_empty_products_are_one_and_empty_cumulants_zero():
    mu, cov, _ = STATES["lossy and displaced"]
    assert ours.photon_number_moment(mu, cov, {}) == ours.photon_number_moment(mu, cov, {0: 0}) == 1
    assert ours.photon_number_squared_expectation(mu, cov, []) == 1
    assert ours.s_ordered_expectation([], np.zeros((0, 0)), []) == 1
    assert ours.photon_number_cumulant(mu, cov, []) == ours.click_cumulant(mu, cov, []) == 0
    assert ours.n_body_marginals(mu, cov, 3, 0) == []


@pytest.mark.parametrize("name", ["lossy and displaced", "weak and displaced", "other units"])
def test_marginals_are_the_chances_of_reduced_states(name):
    mu, cov, hbar = STATES[name]
    state, marginals = gf.GaussianState(cov, mu, hbar), ours.n_body_marginals(mu, cov, 3, 3, hbar)
    assert [array.shape for array in marginals] == [(4, 3), (4, 4, 3, 3), (4, 4, 4, 3, 3, 3)]
    for modes in [(2,), (3, 0), (1, 3, 0), (2, 0, 1)]:
        patterns = np.moveaxis(np.indices([3] * len(modes)), 0, -1)
        expected = state.reduced(modes).photon_probability(patterns)
        np.testing.assert_allclose(marginals[len(modes) - 1][modes], expected, 1e-10)
    assert not marginals[2][1, 0, 1].any()


MU, COV, _ = STATES["lossy and displaced"]
LARGE = np.zeros(100), states.squeezed([1] * 50)


@pytest.mark.parametrize(
    ("call", "fault", "cause"),
    [
        (lambda: ours.photon_number_moment(MU, COV, {4: 1}), IndexError, "no mode 4"),
        (lambda: ours.photon_number_moment(MU, COV, {0: -1}), ValueError, "negative"),
        (lambda: ours.photon_number_moment(MU, COV, [0, 1]), TypeError, "dictionary"),
        (lambda: ours.photon_number_cumulant(MU, COV, [0.0]), TypeError, "integer"),
        (lambda: ours.click_cumulant(MU, COV, [0.0]), IndexError, "integer"),
        (lambda: ours.click_cumulant(MU, -COV, [0, 1]), ValueError, "positive definite"),
        (lambda: ours.click_cumulant(MU[:2], COV, [0]), ValueError, "shape"),
        (lambda: ours.click_cumulant(MU, np.triu(COV), [0, 1]), ValueError, "symmetric"),
        (lambda: ours.click_cumulant(MU, COV * np.nan, [0]), ValueError, "NaN"),
        (lambda: ours.click_cumulant(MU, COV, [0], 0), ValueError, "hbar"),
        (lambda: ours.s_ordered_expectation(MU, COV, [1, 1]), ValueError, "rpt"),
        (lambda: ours.n_body_marginals(MU, COV, 2, 5), ValueError, "higher than"),
        (lambda: ours.n_body_marginals(*LARGE, 10, 9), gf.TooLargeError, "memory"),
        (lambda: ours.n_body_marginals(*LARGE, 4, 3, max_seconds=1e-3), gf.TooLargeError, "take"),
        (lambda: ours.photon_number_moment(MU, COV, {0: 10**30}), gf.TooLargeError, "limit"),
        (lambda: ours.click_cumulant(*LARGE, range(35)), gf.TooLargeError, "take"),
        (lambda: ours.photon_number_cumulant(*LARGE, range(50)), gf.TooLargeError, "take"),
        (lambda: ours.photon_number_expectation(*LARGE, range(45)), gf.TooLargeError, "take"),
        (lambda: ours.photon_number_squared_expectation(*LARGE, range(30)), ValueError, "take"),
    ],
)
def test_bad_input_and_impossible_work_are_refused(call, fault, cause):
    with pytest.raises(fault, match=cause):
        call()


def test_a_long_click_cumulant_can_be_stopped():
    def stop(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        ours.click_cumulant(*LARGE, range(21), progress=stop)
