"""The estimated error of a pass in doubles is never below the true one."""

import gbsfast as gf
import numpy as np
import pytest
from gbsfast._gaussian import prepared
from gbsfast._gradients import passes
from gbsfast._runtime import Run
from gradient_twins import gap, random_matrix, random_symmetric
from states import click_matrix, squeezed

pytestmark = pytest.mark.filterwarnings("ignore::gbsfast.PrecisionWarning")


def families(size):
    generator, plain = np.random.default_rng(0), random_symmetric(size, 1)
    scales, uniform = 10 ** generator.uniform(-4, 4, size), generator.random((size, size))
    heavy = np.full((size, size), 0.7)
    heavy[0, 1] = heavy[1, 0] = 1e6
    return [
        plain,
        random_symmetric(size, 1, True),
        uniform + uniform.T,
        heavy,
        np.full((size, size), 0.3),
        0.3 * np.sign(plain),
        np.outer(plain[0], plain[0]),
        plain * np.outer(scales, scales),
        plain * (uniform + uniform.T < 0.7),
        plain * np.exp(3 * random_symmetric(size, 2)),
    ]


def assert_covered(reverse_pass, *arguments):
    rough = reverse_pass(*arguments, passes.Work(Run(precision="double")))
    fine = reverse_pass(*arguments, passes.Work(Run(), 1e-13 * min(1, 1e12 * float(rough.errors))))
    assert gap(rough[:2], fine[:2]) <= rough.errors + fine.errors
    return rough.values


def assert_value_covered(values, exact):
    # The plain function gives 0 for a chance that rounding has left just below it.
    if exact[0] == 0:
        return
    assert (
        abs(values[0] - exact[0]) <= (min(values[1], 1e300) + exact[1]) * abs(exact[0])
        or values[1] > 1
    )


@pytest.mark.parametrize("counts", [[1] * 22, [2] * 11, [5] * 6, [4] * 7], ids=str)
@pytest.mark.parametrize("loop", [False, True])
def test_hafnians(counts, loop):
    for matrix in families(len(counts)):
        loops = matrix[0] if loop else None
        values = assert_covered(passes.hafnian_pass, matrix, counts, loops, (1e-5, 1e-8))
        assert_value_covered(
            values, gf.hafnian_repeated(matrix, counts, loops, loop, return_error=True)
        )


@pytest.mark.parametrize("counts", [[1] * 16, [4] * 6], ids=str)
def test_permanents(counts):
    for matrix in families(len(counts)):
        values = assert_covered(passes.permanent_pass, matrix, counts, counts)
        assert_value_covered(values, gf.permanent_repeated(matrix, counts, return_error=True))


@pytest.mark.parametrize(
    ("squeezing", "transmission"), [(0.4, 0.7), (0.8, 1), (1.5, 0.7), (4, 1), (4, 0.99)]
)
@pytest.mark.parametrize("displacement", [0, 0.5])
def test_states(squeezing, transmission, displacement):
    cov, mean = squeezed([squeezing] * 11, 0, transmission), displacement * random_matrix(22, 1)[0]
    assert_covered(passes.torontonian_pass, click_matrix(cov))
    for pattern, are_clicks in [
        ([1] * 10 + [0], True),
        ([1] * 10 + [0], False),
        ([1] * 11, False),
        ([2] * 6 + [0] * 5, False),
    ]:
        values = assert_covered(
            passes.pattern_pass, prepared(cov, mean, 2), np.array(pattern), are_clicks
        )
        chance = gf.click_probability if are_clicks else gf.photon_probability
        assert_value_covered(values, chance(cov, pattern, mean=mean, return_error=True))
