"""The conventions of the exponential functions, on input that tells them apart."""

import numpy as np
import pytest
import states
import thewalrus
import thewalrus.quantum
import thewalrus.samples
from gbsfast._walrus import kernels as ours
from systems import HAS_OLD_SCIPY

RANDOM = np.random.default_rng(0)
MATRIX, OTHER = RANDOM.normal(size=(2, 6, 6)) + 1j * RANDOM.normal(size=(2, 6, 6))
LIGHT = RANDOM.normal(size=6), 0.85 * states.squeezed([0.3, 0.5, 0.7], 0, 0.7)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("mtl", (MATRIX,)),
        ("lmtl", (MATRIX, OTHER[0])),
        ("brs", (MATRIX[:3], OTHER)),
        ("ubrs", (MATRIX[:4],)),
        ("low_rank_hafnian", (MATRIX[:, :2],)),
        ("s_ordered_expectation", (*LIGHT, [2, 0, 1, 0, 1, 1], 1.7, 0.4)),
        ("normal_ordered_expectation", (*LIGHT, [0, 2, 1, 1, 1, 1], 1.7)),
        ("photon_number_moment", (*LIGHT, {2: 3, 0: 1}, 1.7)),
        ("photon_number_expectation", (*LIGHT, [-1, 0, 0], 1.7)),
        ("photon_number_squared_expectation", (*LIGHT, [2, 0], 1.7)),
        ("photon_number_cumulant", (*LIGHT, [2, 0, 2, 1], 1.7)),
        ("click_cumulant", (*LIGHT, [2, 0, 2], 1.7)),
    ],
)
def test_values_and_types_are_those_of_the_walrus(name, arguments):
    if name == "low_rank_hafnian" and HAS_OLD_SCIPY:
        pytest.skip("The Walrus needs a later SciPy for this")
    peer = getattr(thewalrus, name, None) or getattr(thewalrus.quantum, name)
    value, expected = getattr(ours, name)(*arguments), peer(*arguments)
    np.testing.assert_allclose(value, expected, 1e-9)
    assert isinstance(value, type(expected))


@pytest.mark.parametrize("out_of_bounds", [False, "more"])
def test_a_table_gives_the_samples_of_the_walrus(out_of_bounds):
    drawn = []
    for module in (ours, thewalrus.samples):
        np.random.seed(1)
        drawn.append(module.photon_number_sampler(abs(MATRIX) / 60, 50, out_of_bounds))
    assert drawn[0] == drawn[1]
