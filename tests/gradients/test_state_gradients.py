"""The derivatives of chances and Fock arrays, against central differences in 60 digits."""

import math

import gbsfast as gf
import gradient_twins as twins
import numpy as np
import pytest
from gradient_twins import gap, random_matrix, random_symmetric, slope, state_derivatives
from states import interferometer, squeezed

MEAN = np.array([0.5, -0.3, 0.2, 0.7])
TWIN_BEAMS = np.array([[5, 3, 0, 0], [3, 5, 0, 0], [0, 0, 5, -3], [0, 0, -3, 5]]) / 4
PURE = {
    "the vacuum": (np.eye(4), None),
    "the vacuum with rounding": (interferometer(2) @ interferometer(2).T, None),
    "coherent": (np.eye(4), MEAN),
    "pure": (squeezed([0.7, 0.2]), None),
    "equal squeezings": (squeezed([0.6, 0.6]), MEAN),
    "twin beams": (TWIN_BEAMS, None),
    "independent": (np.diag([4, 1, 0.25, 1]), MEAN * [1, 0, 1, 0]),
}
STATES = PURE | {
    "lossy": (squeezed([0.7, 0.2], transmission=0.6), None),
    "lossy and displaced": (squeezed([0.7, 0.2], transmission=0.6), MEAN),
    "weak": (squeezed([1e-4, 2e-4], transmission=0.6), 1e-4 * MEAN),
    "strongly squeezed": (squeezed([4, 3], transmission=0.99), MEAN),
    "independent and displaced": (np.diag([4, 2, 0.5, 3]), MEAN),
}


def is_close(found, expected):
    # Central differences leave a trace of the third derivative where the first is 0.
    return (
        max(np.abs(part).max() for part in (*found, *expected)) < 1e-40
        or gap(found, expected) < 1e-10
    )


@pytest.mark.parametrize("name", STATES)
def test_a_photon_pattern(name):
    (cov, mean), patterns = STATES[name], [[0, 0], [1, 0], [1, 1], [1, 2], [3, 0]]
    by_cov, by_mean = gf.photon_probability_grad(cov, patterns, mean=mean)
    for pattern, *found in zip(patterns, by_cov, by_mean, strict=True):
        assert is_close(tuple(found), state_derivatives(twins.photons(pattern), cov, mean)), pattern


@pytest.mark.parametrize("name", STATES)
def test_a_click_pattern(name):
    (cov, mean), patterns = STATES[name], [[0, 0], [0, 1], [1, 1]]
    by_cov, by_mean = gf.click_probability_grad(cov, patterns, mean=mean)
    for pattern, *found in zip(patterns, by_cov, by_mean, strict=True):
        assert is_close(tuple(found), state_derivatives(twins.clicks(pattern), cov, mean)), pattern


def along_one_direction(found, function, cov, mean):
    """The error of the gradient in a random direction, beside the largest that it could be."""
    size = len(cov)
    steps = random_symmetric(size, 7) / size, random_matrix(size, 8)[0] / math.sqrt(size)
    expected = slope(function, cov, np.zeros(size) if mean is None else mean, *steps)
    change = sum((part * step).sum() for part, step in zip(found, steps, strict=True))
    return abs(change - expected) / max(np.abs(part).max() for part in found)


@pytest.mark.parametrize(
    "pattern", [[1] * 6 + [0], [2, 0, 1, 3, 1], [1, 1, 1, 1, 1], [12, 9]], ids=str
)
@pytest.mark.parametrize("transmission", [1, 1 - 1e-8, 0.7])
@pytest.mark.parametrize("is_displaced", [False, True])
def test_more_photons(pattern, transmission, is_displaced):
    cov = squeezed(np.linspace(0.5, 1, len(pattern)), transmission=transmission)
    mean = 0.4 * random_matrix(len(cov), 1)[0] if is_displaced else None
    found = gf.photon_probability_grad(cov, pattern, mean=mean)
    assert along_one_direction(found, twins.photons(pattern), cov, mean) < 1e-10


def by_differences(function, cov, mean, step=1e-5):
    """The plain function's own slope, towards more noise and along the mean."""
    size = len(cov)
    noise = random_matrix(size, 2) @ random_matrix(size, 2).T / size
    steps = step * noise, step * random_matrix(size, 3)[0]
    values = [function(cov + k * steps[0], mean + k * steps[1]) for k in range(4)]
    return steps, np.dot([-11, 18, -9, 2], values) / 6


LARGE = {
    "twelve photons": (12, [1] * 12, 0.7, 0.2),
    "twelve photons, not displaced": (12, [1] * 12, 0.7, 0),
    "with repeats": (8, [3, 2, 2, 2, 1, 1, 2, 1], 0.7, 0.2),
    "pure": (16, [1] * 16, 1, 0),
    "pure and odd": (16, [1] * 15 + [0], 1, 0),
    "pure with repeats": (8, [2] * 8, 1, 0.2),
    "many modes": (40, [1, 0, 0, 0, 0] * 8, 0.7, 0.1),
}


@pytest.mark.parametrize("name", LARGE)
@pytest.mark.parametrize("detector", ["photon", "click"])
def test_a_large_pattern_follows_its_gradient(name, detector):
    modes, pattern, transmission, displacement = LARGE[name]
    pattern = np.minimum(pattern, 1) if detector == "click" else pattern
    cov, mean = (
        squeezed([0.7] * modes, 0, transmission),
        displacement * random_matrix(2 * modes, 1)[0],
    )
    function = getattr(gf, f"{detector}_probability")
    steps, change = by_differences(lambda cov, mean: function(cov, pattern, mean=mean), cov, mean)
    found = getattr(gf, f"{detector}_probability_grad")(cov, pattern, mean=mean)
    assert (found[0] * steps[0]).sum() + found[1] @ steps[1] == pytest.approx(
        change, rel=1e-5, abs=0
    )


def test_bright_modes_and_a_flat_chance():
    # The chance of n thermal photons is N^n / (N + 1)^(n + 1), with N = (trace - 2) / 4.
    for mean_photons, count in [(1, 1), (400, 400), (67, 28), (400, 500)]:
        chance = gf.photon_probability((2 * mean_photons + 1) * np.eye(2), [count])
        expected = chance * (count - mean_photons) / mean_photons / (mean_photons + 1) / 4
        found = gf.photon_probability_grad((2 * mean_photons + 1) * np.eye(2), [count])[0]
        assert found == pytest.approx(expected * np.eye(2), rel=1e-10, abs=1e-25)
    chance = gf.photon_probability(np.eye(2), [1000], mean=[60, 0])
    found = gf.photon_probability_grad(np.eye(2), [1000], mean=[60, 0])[1]
    assert found == pytest.approx([chance * (2000 / 60 - 30), 0], rel=1e-10)


def test_hbar_only_scales():
    cov, mean = STATES["lossy and displaced"]
    for function in (gf.photon_probability_grad, gf.click_probability_grad):
        by_cov, by_mean = function(cov / 4, [1, 1], mean=mean / 2, hbar=0.5)
        assert gap((by_cov / 4, by_mean / 2), function(cov, [1, 1], mean=mean)) < 1e-14


def weighted(kind, weights, herald, modes):
    """The sum of the weights times an array, for the twins."""

    def counts(own):
        free = iter(own)
        return [herald[mode] if mode in herald else next(free) for mode in range(modes)]

    def total(cov, mean):
        entry = (twins.amplitude if kind == "amplitudes" else twins.density)(cov, mean)
        half = weights.ndim // 2
        rows = {
            "amplitudes": counts,
            "probabilities": lambda index: 2 * counts(index),
            "density_matrix": lambda index: counts(index[:half]) + counts(index[half:]),
        }[kind]
        return sum(weight.item() * entry(rows(index)) for index, weight in np.ndenumerate(weights))

    return total


def random_weights(kind, state, cutoffs, herald):
    shape = getattr(state, kind)(cutoffs, herald).shape
    parts = np.random.default_rng(0).normal(size=(2, *shape))
    return np.asarray(parts[0] if kind == "probabilities" else parts[0] + 1j * parts[1])


KINDS = ["amplitudes", "density_matrix", "probabilities"]


@pytest.mark.parametrize(
    ("kind", "name"),
    [(kind, name) for kind in KINDS for name in (PURE if kind == "amplitudes" else STATES)],
)
def test_an_array(kind, name):
    cov, mean = STATES[name]
    weights = random_weights(kind, gf.GaussianState(cov, mean), [3, 2], None)
    found = getattr(gf, f"{kind}_grad")(cov, [3, 2], weights=weights, mean=mean)
    assert along_one_direction(found, weighted(kind, weights, {}, 2), cov, mean) < 1e-11


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("cutoffs", "herald"),
    [
        (4, {0: 1, 2: 3}),
        ([3, 1], {1: 2}),
        (3, {1: 0}),
        (1, {0: 2, 1: 1, 2: 2}),
        (1, {0: 0, 1: 3, 2: 0}),
        (1, {}),
    ],
    ids=str,
)
def test_an_array_with_heralds(kind, cutoffs, herald):
    cov = squeezed([0.7, 0.2, 0.4], transmission=1 if kind == "amplitudes" else 0.8)
    mean = 0.4 * random_matrix(6, 1)[0]
    weights = random_weights(kind, gf.GaussianState(cov, mean), cutoffs, herald)
    found = getattr(gf, f"{kind}_grad")(cov, cutoffs, herald, weights=weights, mean=mean)
    assert along_one_direction(found, weighted(kind, weights, herald, 3), cov, mean) < 1e-11


@pytest.mark.usefixtures("every_simd_level")
@pytest.mark.parametrize(
    ("modes", "cutoff", "heralds"), [(2, 15, 0), (5, 3, 0), (4, 5, 2), (18, 3, 17)]
)
def test_the_arrays_agree_with_each_other(modes, cutoff, heralds):
    cov, mean = squeezed([0.6] * modes), 0.3 * random_matrix(2 * modes, 1)[0]
    herald, state = dict.fromkeys(range(heralds), 1 + (heralds < 9)), gf.GaussianState(cov, mean)
    weights = random_weights("probabilities", state, cutoff, herald)
    expected = gf.probabilities_grad(cov, cutoff, herald, weights=weights, mean=mean)
    if heralds < 9:
        diagonal = np.diag(weights.ravel()).reshape(2 * weights.shape)
        assert (
            gap(gf.density_matrix_grad(cov, cutoff, herald, weights=diagonal, mean=mean), expected)
            < 1e-10
        )
    # Amplitudes exist for pure states only, so they are compared along those.
    of_square = 2 * weights * state.amplitudes(cutoff, herald).conj()
    found = gf.amplitudes_grad(cov, cutoff, herald, weights=of_square, mean=mean)
    generator = np.kron([[0, 1], [-1, 0]], np.eye(modes)) @ random_symmetric(2 * modes, 2)
    changes = [
        (part[0] * (generator @ cov + cov @ generator.T)).sum() for part in (found, expected)
    ]
    assert changes[0] == pytest.approx(changes[1], rel=1e-9, abs=0)
    assert gap(found[1], expected[1]) < 1e-10


def test_weights_that_cancel_are_no_error():
    cov, mean = STATES["lossy and displaced"]
    by_cov, by_mean = gf.probabilities_grad(cov, 90, weights=np.ones((90, 90)), mean=mean)
    assert max(np.abs(by_cov).max(), np.abs(by_mean).max()) < 1e-13


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: gf.photon_probability_grad(np.eye(2) / 2, [1]), ValueError, "uncertainty"),
        (lambda: gf.photon_probability_grad(np.eye(2), [1, 1]), ValueError, "pattern"),
        (lambda: gf.click_probability_grad(np.eye(2), [2]), ValueError, "only 0 and 1"),
        (lambda: gf.amplitudes_grad(2 * np.eye(2), 2, weights=[1, 1]), ValueError, "not pure"),
        (lambda: gf.probabilities_grad(np.eye(2), 3, weights=[1, 1]), ValueError, "shape"),
        (lambda: gf.probabilities_grad(np.eye(2), 1, weights=[np.nan]), ValueError, "NaN"),
        (
            lambda: gf.photon_probability_grad(squeezed([1] * 60, 0, 0.5), [1] * 60),
            gf.TooLargeError,
            "reach|max_seconds",
        ),
        (
            lambda: gf.photon_probability_grad(squeezed([1] * 2), [2**61] * 2),
            gf.TooLargeError,
            "reach|max_seconds",
        ),
        (
            lambda: gf.click_probability_grad(squeezed([1] * 60), [1] * 60),
            gf.TooLargeError,
            "max_seconds",
        ),
    ],
)
def test_faults_are_named(call, error, message):
    with pytest.raises(error, match=message):
        call()
