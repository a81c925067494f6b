"""The light helpers beside The Walrus's: each on its smallest case, and some on many modes."""

import numpy as np
import pytest
from gbsfast.random import random_covariance, random_symplectic
from walrus_cases import CASES, assert_same, call
from walrus_names import NAMES, find


def is_light(name):
    function = find("gbsfast", name)
    is_older_name = not name.endswith(function.__name__)
    return "._walrus.light." in function.__module__ and not is_older_name and "." in name


def large_cases(modes):
    mean = np.linspace(-0.1, 0.1, 2 * modes)
    gate = random_symplectic(modes, scale=0.3, seed=0)
    pure, mixed = gate @ gate.T, random_covariance(modes, seed=1)
    return {
        "decompositions.iwasawa": call(gate),
        "quantum.Amat": call(mixed),
        "quantum.adj_scaling": call(pure, 5),
        "quantum.adj_scaling_torontonian": call(pure, 5),
        "quantum.fidelity": call(mean, pure + np.eye(2 * modes), -mean, mixed),
        "quantum.is_pure_cov": call(pure),
        "quantum.log_negativity": call(mixed, split=3, view=np.real),
        "quantum.photon_number_covmat": call(mean, mixed),
        "quantum.pure_state_distribution": call(pure),
        "quantum.variance_clicks": call(pure),
        "quantum.vonneumann_entropy": call(mixed, view=np.real),
        "symplectic.expand": call(gate[:2, :2], 3, modes),
    }


RACES = {name: (name, CASES[name][0]) for name in NAMES if is_light(name)}
RACES |= {f"{name}, 100 modes": (name, case) for name, case in large_cases(100).items()}


@pytest.mark.parametrize("title", RACES)
def test_helper(race, title):
    name, case = RACES[title]
    ours, peer = find("gbsfast", name), find("thewalrus", name)
    assert_same(case.answer(ours), case.answer(peer))

    def timed(function):
        if name.endswith(("pm", "pmp")):
            return lambda: list(function(*case.arguments))
        return lambda: function(*case.arguments, **case.options)

    race(title, timed(ours), timed(peer), 1, rounds=3)
