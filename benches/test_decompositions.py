"""The symplectic routines beside The Walrus's."""

import gbsfast as gf
import numpy as np
import pytest
import thewalrus.decompositions
from scipy.stats import unitary_group
from thewalrus.symplectic import interferometer
from twins import gaussian


def random_symplectic(modes):
    left, right = (interferometer(unitary_group.rvs(modes, random_state=seed)) for seed in (0, 1))
    squeezing = np.linspace(0.1, 1, modes)
    return left * np.exp([*squeezing, *-squeezing]) @ right


def random_covariance(modes):
    frame = random_symplectic(modes)
    return frame * np.tile(np.linspace(1, 3, modes), 2) @ frame.T


# Each case: the function, its input, and the part of its result that is unique.
CASES = {
    "symplectic_eigenvals": ("symplectic_eigenvals", random_covariance, np.abs),
    "williamson": ("williamson", random_covariance, lambda result: np.diag(result[0])),
    "blochmessiah": ("blochmessiah", random_symplectic, lambda result: np.diag(result[1])),
    "takagi, complex": ("takagi", lambda n: gaussian(n, dtype=complex), lambda result: result[0]),
    "takagi, real": ("takagi", gaussian, lambda result: result[0]),
}


@pytest.mark.parametrize("modes", [10, 100, 500])
@pytest.mark.parametrize("case", CASES)
def test_decomposition(race, case, modes):
    name, make, values = CASES[case]
    matrix = make(modes)
    ours, peer = getattr(gf.decompositions, name), getattr(thewalrus.decompositions, name)
    results = race(
        f"{case}, {modes} modes", lambda: ours(matrix), lambda: peer(matrix), 1, rounds=3
    )
    assert np.sort(values(results[0])) == pytest.approx(np.sort(values(results[1])), rel=1e-7)
