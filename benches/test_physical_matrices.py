"""The matrices of real work, whose sums cancel more than those of Gaussian ones."""

import gbsfast as gf
import numpy as np
import pytest
import scipy.stats
import states
import thewalrus
from piquasso._math.permanent import permanent
from twins import mirrored


@pytest.mark.parametrize("modes", [24, 48, 576])
def test_submatrix_of_a_unitary(race, modes):
    matrix = scipy.stats.unitary_group.rvs(modes, random_state=0)[:24, :24].copy()
    once = np.ones(24, np.int32)
    ours, theirs = race(
        f"`perm`, 24 photons in {modes} modes",
        lambda: gf.perm(matrix),
        lambda: permanent(matrix, once, once),
        None,
        rounds=3,
    )
    assert ours == pytest.approx(theirs, rel=1e-6, abs=0)


@pytest.mark.parametrize("size", [22, 34])
@pytest.mark.parametrize("squeezers", [4, 50])
@pytest.mark.parametrize("transmission", [1, 0.5])
def test_kernel_of_a_state(race, transmission, squeezers, size):
    cov = states.squeezed(np.arange(50) < squeezers, 0, transmission)
    kernel = np.roll(states.click_matrix(cov), 50, axis=0)
    rows = np.r_[:size] if transmission == 1 else np.r_[: size // 2, 50 : 50 + size // 2]
    matrix = mirrored(kernel[np.ix_(rows, rows)])
    ours, theirs = race(
        f"`hafnian`, n = {size}, {squeezers} squeezers in 50 modes, transmission {transmission}",
        lambda: gf.hafnian(matrix),
        lambda: thewalrus.hafnian(matrix, method="recursive"),
        None,
        rounds=3,
    )
    assert ours == pytest.approx(theirs, rel=1e-4, abs=0)
