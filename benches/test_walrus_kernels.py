"""The Walrus's other exponential or hot functions, at their smallest size and at a large one."""

import importlib

import numpy as np
import pytest
import scipy.stats
import states
from gbsfast._walrus import kernels

pytestmark = pytest.mark.filterwarnings("ignore::numba.NumbaWarning")


def gaussian(*shape):
    real, imaginary = np.random.default_rng(0).normal(size=(2, *shape))
    return real + 1j * imaginary


def symmetric(modes):
    matrix = gaussian(2 * modes, 2 * modes)
    return matrix + matrix.T


def network(modes):
    return 0.8 * (
        scipy.stats.unitary_group.rvs(modes, random_state=0) if modes > 1 else np.eye(1) * 1j
    )


def photons(clicks, count):
    columns = network(2 * count)[:, :count]
    return columns[:clicks].copy(), np.eye(count) - columns.conj().T @ columns


def light(modes):
    return 0.3 * gaussian(2 * modes).real, states.squeezed([0.8] * modes, 0, 0.7)


def classical(modes):
    return light(modes)[1] + np.eye(2 * modes)


def of_modes(modes):
    return *light(modes), list(range(modes))


# For each function: its module, its arguments for a size, and the sizes.
VALUES = {
    "mtl": ("", lambda n: (symmetric(n),), "{} modes", [(1,), (14,)]),
    "lmtl": ("", lambda n: (symmetric(n), gaussian(2 * n)), "{} modes", [(1,), (14,)]),
    "brs": ("", photons, "{} clicks of {} photons", [(1, 2), (2, 18), (8, 14)]),
    "ubrs": (
        "",
        lambda m, n: photons(m, n)[:1],
        "{} clicks of {} photons",
        [(1, 2), (3, 18), (8, 14)],
    ),
    "low_rank_hafnian": (
        "",
        lambda n, r: (gaussian(n, r),),
        "{} × {}",
        [(2, 1), (10, 3)],
    ),
    "photon_number_moment": (
        "quantum",
        lambda n, k: (*light(n), dict.fromkeys(range(n), k)),
        "{} modes, power {}",
        [(1, 1), (3, 4)],
    ),
    "photon_number_expectation": ("quantum", of_modes, "{} modes", [(1,), (14,)]),
    "photon_number_squared_expectation": ("quantum", of_modes, "{} modes", [(1,), (6,)]),
    "normal_ordered_expectation": (
        "quantum",
        lambda n, k: (*light(n), [k] * 2 * n),
        "{} modes, power {}",
        [(1, 1), (4, 3)],
    ),
    "s_ordered_expectation": (
        "quantum",
        lambda n, k: (*light(n), [k] * 2 * n),
        "{} modes, power {}",
        [(1, 1), (4, 3)],
    ),
    "photon_number_cumulant": ("quantum", of_modes, "{} modes", [(1,), (6,)]),
    "click_cumulant": ("quantum", of_modes, "{} modes", [(1,), (6,)]),
    "n_body_marginals": (
        "quantum",
        lambda m, c, n: (*light(m), c, n),
        "{} modes, cutoff {}, order {}",
        [(1, 1, 1), (8, 4, 2)],
    ),
    "grouped_click_probabilities": (
        "grouped_click_probabilities",
        lambda m, n: (np.ones(m), np.ones(m), network(m), n, min(n, 10)),
        "{} modes, {} samples",
        [(1, 1), (100, 2000)],
    ),
    "grouped_click_probabilities_squeezed": (
        "grouped_click_probabilities",
        lambda m, n: (np.ones(m), network(m), n, min(n, 10)),
        "{} modes, {} samples",
        [(1, 1), (100, 2000)],
    ),
}
SAMPLES = {
    "generate_hafnian_sample": (
        "samples",
        lambda m: (light(m)[1], None, 2, 12, 100),
        "{} modes",
        [(1,), (16,)],
    ),
    "generate_torontonian_sample": ("samples", lambda m: (light(m)[1],), "{} modes", [(1,), (16,)]),
    "hafnian_sample_classical_state": (
        "samples",
        lambda m, n: (classical(m), n),
        "{} modes, {} samples",
        [(1, 1), (50, 20_000)],
    ),
    "torontonian_sample_classical_state": (
        "samples",
        lambda m, n: (classical(m), n),
        "{} modes, {} samples",
        [(1, 1), (50, 20_000)],
    ),
    "photon_number_sampler": (
        "samples",
        lambda m, n: (np.full([5] * m, 0.2**m), n),
        "{} modes, {} samples",
        [(1, 1), (6, 1000)],
    ),
    "hafnian_sample_graph_rank_one": (
        "samples",
        lambda m, n: (gaussian(m), 10, n),
        "{} modes, {} samples",
        [(1, 1), (50, 1000)],
    ),
    "generate_thermal_samples": (
        "csamples",
        lambda m, n: (np.full(m, 0.5), network(m), n),
        "{} modes, {} samples",
        [(1, 1), (50, 2000)],
    ),
    "sample": (
        "quantum.distinguishable_squeezers",
        lambda m, n: (network(m), np.full(m, 0.8), n),
        "{} modes, {} samples",
        [(1, 1), (20, 200)],
    ),
}


def cases(table):
    listed = [(name, size) for name, (*_, sizes) in table.items() for size in sizes]
    return pytest.mark.parametrize(("name", "size"), listed, ids=str)


def both(race, name, size):
    module, arguments, label, _ = (VALUES | SAMPLES)[name]
    peer = getattr(importlib.import_module(f"thewalrus.{module}".rstrip(".")), name)
    ours, given = getattr(kernels, name), arguments(*size)
    peer(*given)
    title = f"`{name}`, {label.format(*size)}"
    return race(title, lambda: ours(*given), lambda: peer(*given), 1, rounds=3)


@cases(VALUES)
def test_values(race, name, size):
    ours, theirs = both(race, name, size)
    for a, b in (
        zip(ours, theirs, strict=True) if isinstance(ours, (list, tuple)) else [(ours, theirs)]
    ):
        np.testing.assert_allclose(a, b, 1e-6, 1e-9 * np.abs(b).max())


@cases(SAMPLES)
def test_samples(race, name, size):
    ours, theirs = map(np.array, both(race, name, size))
    assert ours.shape == theirs.shape or -1 in (ours.min(), theirs.min())
    if ours.ndim == 2 and len(ours) > 1:
        first, second = ours.sum(1), theirs.sum(1)
        assert abs(first.mean() - second.mean()) < 5 * np.sqrt(
            (first.var() + second.var()) / len(ours)
        )
