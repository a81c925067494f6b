"""A value and its gradient under JAX's jit: beside the value alone, and beside Piquasso."""

import gbsfast.jax as gj
import jax
import numpy as np
import pytest
from gradient_inputs import agree, covariance, gaussian, symmetric, unitary

jax.config.update("jax_enable_x64", True)


def displaced(modes):
    return np.linspace(-0.4, 0.4, 2 * modes)


def click_matrix(modes):
    basis, identity = np.kron([[1, 1j], [1, -1j]], np.eye(modes)), np.eye(2 * modes)
    return basis @ (identity - 2 * np.linalg.inv(covariance(modes) + identity)) @ basis.conj().T / 2


def squares(array):
    return (abs(array) ** 2).sum()


HERALD = {0: 2, 1: 1}
CASES = {
    "hafnian, real, n = 40": (gj.hafnian, lambda: symmetric(40)),
    "hafnian, complex, n = 36": (gj.hafnian, lambda: symmetric(36, True)),
    "loop hafnian, complex, n = 34": (
        lambda a: gj.hafnian(a, loop=True),
        lambda: symmetric(34, True),
    ),
    "repeated hafnian, complex, 20 × 2": (
        lambda a: gj.hafnian_repeated(a, [2] * 20),
        lambda: symmetric(20, True),
    ),
    "repeated loop hafnian, complex, 12 × 4": (
        lambda a: gj.hafnian_repeated(a, [4] * 12, loop=True),
        lambda: symmetric(12, True),
    ),
    "permanent, real, n = 27": (gj.perm, lambda: gaussian(27)),
    "permanent, complex, n = 26": (gj.perm, lambda: unitary(26)),
    "repeated permanent, complex, 16 × 2": (
        lambda a: gj.permanent_repeated(a, [2] * 16),
        lambda: unitary(16),
    ),
    "torontonian, 22 modes": (gj.tor, lambda: click_matrix(22)),
    "20 photons, lossy": (lambda v: gj.photon_probability(v, [1] * 20), lambda: covariance(20)),
    "18 photons, lossy and displaced": (
        lambda v: gj.photon_probability(v, [1] * 18, mean=displaced(18)),
        lambda: covariance(18),
    ),
    "20 photons in 10 modes, lossy": (
        lambda v: gj.photon_probability(v, [2] * 10),
        lambda: covariance(10),
    ),
    "36 photons, pure": (lambda v: gj.photon_probability(v, [1] * 36), lambda: covariance(36, 1)),
    "12 photons in 300 modes": (
        lambda v: gj.photon_probability(v, [1] * 12 + [0] * 288),
        lambda: covariance(300, 0.7, 0.2),
    ),
    "22 clicks": (lambda v: gj.click_probability(v, [1] * 22), lambda: covariance(22)),
    "20 clicks, displaced": (
        lambda v: gj.click_probability(v, [1] * 20, mean=displaced(20)),
        lambda: covariance(20),
    ),
    "amplitudes, 4 modes, cutoff 40": (
        lambda v: squares(gj.amplitudes(v, 40, mean=displaced(4))),
        lambda: covariance(4, 1),
    ),
    "density matrix, 4 modes, cutoff 6": (
        lambda v: squares(gj.density_matrix(v, 6)),
        lambda: covariance(4),
    ),
    "density matrix, 4 modes, 2 heralded, cutoff 16": (
        lambda v: squares(gj.density_matrix(v, 16, HERALD)),
        lambda: covariance(4),
    ),
    "probabilities, 4 modes, cutoff 24": (
        lambda v: squares(gj.probabilities(v, 24, mean=displaced(4))),
        lambda: covariance(4),
    ),
    "probabilities, 8 modes, cutoff 4": (
        lambda v: squares(gj.probabilities(v, 4)),
        lambda: covariance(8),
    ),
}


def timed(function, argument):
    compiled = jax.jit(function)
    return lambda: jax.block_until_ready(compiled(argument))


def with_gradient(function, argument):
    return timed(jax.value_and_grad(lambda x: function(x).real), argument)


@pytest.mark.parametrize("name", CASES)
def test_beside_the_value(race, name):
    """Here the peer's column is the value with its gradient, and the ratio should be below 6."""
    function, argument = CASES[name][0], CASES[name][1]()
    value, (same, _) = race(
        name, timed(function, argument), with_gradient(function, argument), None, rounds=3
    )
    assert float(same) == pytest.approx(float(value.real), rel=1e-10, abs=0)


def test_a_permanent_beside_piquasso(race):
    perm = pytest.importorskip("piquasso.jax_extensions.permanent").perm
    matrix, once = unitary(16), np.ones(16, np.uint64)
    ours, theirs = (
        with_gradient(gj.perm, matrix),
        with_gradient(lambda a: perm(a, once, once), matrix),
    )
    assert agree(*race("permanent, n = 16, Piquasso", ours, theirs, 20, rounds=3))


def test_twelve_photons_beside_piquasso(race):
    """The peer runs without jit, under which it would trace its pattern."""
    pq, pattern, cov = pytest.importorskip("piquasso"), np.ones(12, int), covariance(12)

    @jax.value_and_grad
    def peer(cov):
        state = pq.GaussianState(12, pq.JaxConnector(), pq.Config(hbar=1, validate=False))
        state.xxpp_covariance_matrix = (cov + cov.T) / 2
        return state.get_particle_detection_probability(pattern)

    ours = with_gradient(lambda v: gj.photon_probability(v, pattern), cov)
    assert agree(*race("12 photons, lossy, Piquasso", ours, lambda: peer(cov), 20, rounds=1))
