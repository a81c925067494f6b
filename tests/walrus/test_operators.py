"""Gaussian Wigner functions that are no states, as Strawberry Fields' bosonic backend sums them."""

import math

import gbsfast as gf
import numpy as np
import pytest
from gbsfast.quantum import density_matrix, density_matrix_element


@pytest.mark.parametrize("hbar", [2, 0.5])
def test_a_complex_mean_gives_the_coherence_of_a_cat(hbar):
    left, right = 0.8 + 0.3j, -0.5j
    mean = np.array([left + right.conjugate(), 1j * (right.conjugate() - left)]) * (hbar / 2) ** 0.5
    ket, bra = ([a**n / math.factorial(n) ** 0.5 for n in range(6)] for a in (left, right))
    expected = np.outer(ket, np.conj(bra)) / np.exp(left * right.conjugate())
    arguments = mean, np.eye(2) * hbar / 2
    with pytest.warns(gf.InputWarning, match="no state"):
        assert density_matrix(*arguments, cutoff=6, hbar=hbar) == pytest.approx(expected)
    with pytest.warns(gf.InputWarning, match="no state"):
        assert density_matrix_element(*arguments, [1], [4], hbar=hbar) == pytest.approx(
            expected[4, 1]
        )


def test_a_peak_narrower_than_the_vacuum_has_negative_thermal_photons():
    n, mean = -0.25, np.array([0, 1.0, 0, 0.5])
    cov, beside = np.diag([2 * n + 1, 3, 2 * n + 1, 2]), density_matrix([1, 0.5], np.diag([3, 2]))
    with pytest.warns(gf.InputWarning, match="no state"):
        heralded = density_matrix(mean, cov, {0: 3})
    assert heralded == pytest.approx(n**3 / (1 + n) ** 4 * beside)


@pytest.mark.parametrize(
    ("cov", "options", "cause"),
    [
        (-np.eye(2), {}, "Covariance"),
        ([[0.5, 0.1], [0, 0.5]], {}, "symmetric"),
        (np.full((2, 2), np.nan), {}, "NaN"),
        (np.eye(2) / 2, {"post_select": {}, "normalize": True}, "uncertainty"),
        (np.eye(2), {"cutoff": 0}, "cutoff"),
    ],
)
def test_other_faults_are_still_refused(cov, options, cause):
    with pytest.raises(ValueError, match=cause):
        density_matrix(np.zeros(2), cov, **options)
