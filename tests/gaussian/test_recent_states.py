"""A state that was just prepared is recognised by its numbers."""

from concurrent.futures import ThreadPoolExecutor

import gbsfast as gf
import numpy as np
import pytest
from gbsfast._gaussian import prepared, recent


def test_equal_numbers_are_one_state():
    cov, mean = 3 * np.eye(4), np.ones(4)
    first = prepared(cov, mean, 2)
    assert prepared(np.asfortranarray(cov), mean.copy(), 2.0) is first
    for other in [(cov, None, 2), (cov, -mean, 2), (cov, mean, 1), (cov.astype("f4"), mean, 2)]:
        assert prepared(*other) is not first
    assert prepared(cov, mean, 2) is first


def test_equal_bytes_are_not_enough():
    cov = np.eye(2)
    prepared(cov, None, 2)
    assert gf.photon_probability(cov.view(np.int64), [0]) < 1e-18
    with pytest.raises(ValueError, match="square"):
        prepared(cov.reshape(1, 4), None, 2)
    prepared(cov, None, 1)
    with pytest.raises(TypeError, match="hbar"):
        prepared(cov, None, True)


def test_a_change_in_place_is_seen():
    cov, mean = np.eye(2), np.zeros(2)
    assert gf.photon_probability(cov, [0], mean=mean) == 1
    mean[0] = 2
    assert gf.photon_probability(cov, [0], mean=mean) == pytest.approx(np.exp(-1))
    mean[0], cov[:] = 0, 3 * cov
    assert gf.photon_probability(cov, [0], mean=mean) == pytest.approx(0.5)
    cov /= 6
    with pytest.raises(ValueError, match="uncertainty"):
        gf.photon_probability(cov, [0], mean=mean)


def test_the_memory_is_bounded():
    for size in [*range(2, 40, 2), 300, 302, 304, 502]:
        prepared(np.eye(size), None, 2)
        assert len(recent._recent) <= 8
        assert sum(known.state.size for known in recent._recent) <= 250_000


def test_threads_get_their_own_states():
    photons = np.random.default_rng(0).integers(12, size=2000)

    def vacuum_chance(count):
        return gf.photon_probability((2.0 * count + 1) * np.eye(2), [0])

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(vacuum_chance, photons)) == pytest.approx(1 / (1 + photons))
