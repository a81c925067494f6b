"""gbsfast in the place of The Walrus, in processes that have neither it nor Numba nor SymPy."""

import inspect
import json
import subprocess
import sys

import gbsfast as gf
import numpy as np
import pytest
from walrus_cases import CASES
from walrus_names import NAMES, find

ABSENT = """
import sys
sys.modules.update(dict.fromkeys(["thewalrus", "numba", "sympy"]))
"""
ALIAS = 'import gbsfast; sys.modules["thewalrus"] = gbsfast\n'
# Twin beams of sinh²r = 1, of which one loses half its light.
CLIENT = """
import json, pickle
import numpy as np
import thewalrus.samples
import thewalrus.quantum as twq
from thewalrus import *
from thewalrus._hafnian import input_validation, reduction
from thewalrus._hermite_multidimensional import hermite_multidimensional
from thewalrus._torontonian import tor
from thewalrus.decompositions import williamson
from thewalrus.quantum.conversions import Amat, Qmat
from thewalrus.quantum.fock_tensors import probabilities
from thewalrus.quantum.means_and_variances import photon_number_cumulant
from thewalrus.random import random_interferometer
from thewalrus.symplectic import expand, interferometer, loss, two_mode_squeezing, vacuum_state

thewalrus.samples.seed(1)
mu, cov = vacuum_state(3)
S = expand(two_mode_squeezing(np.arcsinh(1), 0), [0, 2], 3)
S = expand(interferometer(random_interferometer(1)), 0, 3) @ S
mu, cov = twq.reduced_gaussian(*loss(mu, S @ cov @ S.T, 0.5, 2), [0, 2])
root = np.sqrt(np.linalg.det(Qmat(cov)).real)
assert input_validation(Amat(cov)) and "random" not in dir()
assert pickle.loads(pickle.dumps(Amat)) is twq.conversions.Amat is twq.Amat
# One copy of the library serves both names.
assert twq.Amat.__module__.startswith("gbsfast.")
samples = thewalrus.samples.hafnian_sample_state(cov, 4000, cutoff=40, max_photons=80)
print(json.dumps([
    hafnian(reduction(Amat(cov), [1, 1, 1, 1])).real / root,
    probabilities(mu, cov, 2)[1, 1],
    tor(np.eye(4) - np.linalg.inv(Qmat(cov))).real / root,
    photon_number_cumulant(mu, cov, [0, 1]),
    williamson(cov)[0][0, 0],
    round(samples[:, 1].mean(), 1),
]))
"""


def output(script):
    command = [sys.executable, "-W", "error", "-c", ABSENT + script]
    return json.loads(subprocess.check_output(command))


@pytest.mark.parametrize("unchanged", [False, True])
def test_a_client_runs(unchanged):
    script = ALIAS + CLIENT if unchanged else CLIENT.replace("thewalrus", "gbsfast")
    assert output(script) == pytest.approx([1 / 8, 1 / 8, 1 / 3, 1, 2, 0.5])


def test_every_name_is_found_as_an_attribute():
    script = f"""
import functools, gbsfast, gbsfast.quantum.distinguishable_squeezers
found = [functools.reduce(getattr, name.split("."), gbsfast) for name in {NAMES}]
print(sum(map(callable, found)))
"""
    assert output(script) == len(NAMES)


@pytest.mark.parametrize(
    ("module", "unused"),
    [
        ("gbsfast", ("gbsfast._walrus", "gbsfast._gaussian", "gbsfast._fock", "scipy")),
        ("gbsfast.symplectic", ("gbsfast._gaussian", "gbsfast._walrus.kernels", "scipy")),
        ("gbsfast.quantum", ("gbsfast._walrus.patch", "gbsfast._graphs", "scipy", "networkx")),
    ],
)
def test_nothing_loads_before_it_is_used(module, unused):
    loaded = output(f"import json, {module}; print(json.dumps(list(sys.modules)))")
    assert [name for name in loaded if name.startswith(unused)] == []


@pytest.mark.parametrize("name", [name for name in NAMES if name.startswith("random.")])
def test_a_seed_repeats_a_draw_and_leaves_the_global_generator_alone(name):
    function, case = find("gbsfast", name), CASES[name][2]
    np.random.seed(0)
    first, again, other = (function(*case.arguments, seed=seed) for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)
    assert np.random.rand() == np.random.RandomState(0).rand()


def test_every_sampler_takes_a_seed():
    for name in NAMES:
        if "sample" in name.rpartition(".")[2]:
            assert "seed" in inspect.signature(find("gbsfast", name)).parameters, name


def test_about(capsys):
    gf.about()
    assert gf.version() == gf.__version__ in capsys.readouterr().out
