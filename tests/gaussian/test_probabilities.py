"""The chances of photon and click patterns."""

import itertools
import math

import gbsfast as gf
import mpmath
import numpy as np
import pytest
import states
import thewalrus
import twins
from thewalrus.quantum import density_matrix_element

STATES = {
    "pure": (states.squeezed([0.5, 0.3, 0.1]), None),
    "mixed": (states.squeezed([0.5, 0.3, 0.1], 1, 0.6), None),
    "pure and displaced": (states.squeezed([0.4, 0.3, 0], 2), np.linspace(-0.6, 0.9, 6)),
    "mixed and displaced": (states.squeezed([0.4, 0.3, 0], 3, 0.5), np.linspace(0.7, -0.5, 6)),
}
CLICKS = np.array(list(itertools.product([0, 1], repeat=3)))


@pytest.mark.parametrize(("cov", "mean"), STATES.values(), ids=STATES)
class TestStates:
    def test_photons_agree_with_the_density_matrix(self, cov, mean):
        centre = np.zeros(6) if mean is None else mean
        for pattern in ([0, 0, 0], [1, 0, 0], [1, 0, 1], [2, 1, 1], [0, 3, 2]):
            expected = density_matrix_element(centre, cov, pattern, pattern).real
            assert gf.photon_probability(cov, pattern, mean=mean) == pytest.approx(
                expected, 1e-9, 1e-15
            )

    def test_photons_add_up_to_clicks_and_to_one(self, cov, mean):
        patterns = np.array([p for p in np.ndindex(21, 21, 21) if sum(p) <= 20])
        photons = gf.photon_probability(cov, patterns, mean=mean)
        clicks = gf.click_probability(cov, CLICKS, mean=mean)
        assert clicks.sum() == pytest.approx(1, abs=1e-13)
        assert np.bincount((patterns > 0) @ [4, 2, 1], photons) == pytest.approx(clicks, abs=1e-7)

    @pytest.mark.parametrize("hbar", [1, 0.3, 1e-34])
    def test_any_hbar(self, cov, mean, hbar):
        scaled = {"mean": None if mean is None else mean * math.sqrt(hbar / 2), "hbar": hbar}
        for function in (gf.photon_probability, gf.click_probability):
            expected = function(cov, CLICKS, mean=mean)
            # What a pure state forbids has the chance of a rounding error, which scaling changes.
            found = function(cov * hbar / 2, CLICKS, **scaled)
            assert found == pytest.approx(expected, 1e-10, 1e-15)


def test_closed_forms():
    assert gf.photon_probability(3 * np.eye(2), [1]) == pytest.approx(0.25)
    assert gf.photon_probability(201 * np.eye(2), [150]) == pytest.approx(100**150 / 101**151)
    poisson = math.exp(200 * math.log(196) - 196 - math.lgamma(201))
    assert gf.photon_probability(np.eye(2), [200], mean=[0, 28]) == pytest.approx(poisson, 1e-10)
    assert gf.click_probability(np.eye(4), [[1, 0], [0, 0]], mean=[40, 0, 0, 0]) == pytest.approx(
        [1, 0]
    )
    assert gf.click_probability(np.eye(2), [1], mean=[2e-20, 0]) == pytest.approx(1e-40, 1e-10, 0)
    assert gf.click_probability(np.eye(4), CLICKS[:4, 1:]).tolist() == [1, 0, 0, 0]
    assert 0 <= gf.photon_probability(states.squeezed([1, 2]), [2, 1]) < 1e-15


def test_a_pure_state_takes_half_the_size():
    cov, once = states.squeezed(np.linspace(0.2, 1, 36)), np.ones(36, int)
    kernel = thewalrus.quantum.Amat(cov)[:36, :36]
    expected = abs(gf.hafnian(kernel)) ** 2 / np.cosh(np.linspace(0.2, 1, 36)).prod()
    assert gf.photon_probability(cov, once, max_seconds=5) == pytest.approx(expected, 1e-9, 0)


def test_ten_weak_detectors_all_click():
    cov = states.squeezed([0.03] * 10)
    with mpmath.workdps(60):
        husimi = (np.array(twins.precise(cov)) + np.eye(20)) / 2
        exact = twins.torontonian(np.eye(20) - husimi)
    assert 1e-22 < exact < 1e-17
    assert twins.gap(gf.click_probability(cov, [1] * 10), exact) < 1e-10
    vacuum = math.cosh(0.03) ** -10
    assert twins.gap(gf.tor(states.click_matrix(cov)) * vacuum, exact) < 1e-9


def test_a_pattern_may_be_any_sequence():
    cov = STATES["mixed"][0]
    forms = [[1, 0, 1], (1, 0, 1), np.array([1, 0, 1], np.uint8), [True, False, True], [1.0, 0, 1]]
    for function in (gf.photon_probability, gf.click_probability):
        assert len({function(cov.tolist(), form) for form in forms}) == 1


@pytest.mark.parametrize(
    ("cov", "pattern", "options", "cause"),
    [
        (np.eye(2) / 2, [0], {}, "uncertainty principle at hbar=2"),
        (np.eye(3), [0], {}, "two rows a mode"),
        ([[1, 1], [0, 1]], [0], {}, "must be symmetric"),
        (np.eye(2) * np.nan, [0], {}, "must not contain NaNs"),
        (np.eye(2), [0, 0], {}, "each of the 1 modes"),
        (np.eye(2), [-1], {}, "non-negative integers"),
        (np.eye(2), [0], {"mean": [1]}, r"shape \(2,\)"),
        (np.eye(2), [0], {"hbar": 0}, "above 0"),
    ],
)
def test_faults_are_named(cov, pattern, options, cause):
    for function in (gf.photon_probability, gf.click_probability):
        with pytest.raises(ValueError, match=cause):
            function(cov, pattern, **options)
