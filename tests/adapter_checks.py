"""What the adapters for JAX and PyTorch must both do. Each test file supplies the fixture `fw`.

It has the adapter as `module`, `array` and `numpy` to convert, `vmap`, and `pull_back`, which gives
the `D` with which `Σ weights · d result` and `Σ D · d input` have one real part.
"""

import inspect

import gbsfast as gf
import numpy as np
import pytest
from gradient_twins import gap, random_matrix, random_symmetric
from states import click_matrix, squeezed

PURE, LOSSY = squeezed([0.6, 0.3]), squeezed([0.6, 0.3], transmission=0.7)
MEAN = np.array([0.5, -0.3, 0.2, 0.7])
SPARSE = np.diag([1.0, 2, 0, 1, 3], 1) + np.diag([1.0, 2, 0, 1, 3], -1)


def state_case(method, *arguments):
    return lambda m, cov, mean: getattr(m.GaussianState(cov, mean), method)(*arguments)


CASES = {
    "hafnian": (lambda m, a: m.hafnian(a), [random_symmetric(4, 0)]),
    "hafnian of 0 with zeros": (lambda m, a: m.hafnian(a), [np.roll(SPARSE, 1, (0, 1))]),
    "odd loop hafnian": (lambda m, a: m.hafnian(a, loop=True), [random_symmetric(3, 1, True)]),
    "repeated": (
        lambda m, a: m.hafnian_repeated(a, [2, 1, 3], loop=True),
        [random_symmetric(3, 2)],
    ),
    "repeated with complex loops": (
        lambda m, a, mu: m.hafnian_repeated(a, [2, 0, 3], mu, True),
        [random_symmetric(3, 3), random_matrix(3, 4, True)[0]],
    ),
    "permanent": (lambda m, a: m.perm(a), [random_matrix(3, 5, True)]),
    "repeated permanent": (
        lambda m, a: m.permanent_repeated(a, [2, 2], columns=[1, 0, 3]),
        [random_matrix(3, 6)[:2]],
    ),
    "real torontonian": (lambda m, a: m.tor(a), [0.1 * random_symmetric(4, 7)]),
    "torontonian": (lambda m, a: m.tor(a), [click_matrix(LOSSY)]),
    "photons": (lambda m, cov, mean: m.photon_probability(cov, [2, 1], mean=mean), [LOSSY, MEAN]),
    "photons of a pure state": (lambda m, cov: m.photon_probability(cov, [[2, 1], [1, 1]]), [PURE]),
    "photons of the vacuum": (
        lambda m, cov: m.photon_probability(cov, [[0], [1]], hbar=1),
        [np.eye(2) / 2],
    ),
    "clicks": (lambda m, cov, mean: m.click_probability(cov, [1, 0], mean=mean), [LOSSY, MEAN]),
    "clicks of the vacuum": (lambda m, cov: m.click_probability(cov, [0, 1]), [np.eye(4)]),
    "amplitudes": (state_case("amplitudes", 3, {0: 2}), [PURE, MEAN]),
    "density matrix": (state_case("density_matrix", 2, {1: 1}), [LOSSY, MEAN]),
    "probabilities": (state_case("probabilities", [3, 2]), [PURE, 0 * MEAN]),
    "loss and reduction": (
        lambda m, cov, shares: (
            m.GaussianState(cov, np.float32(MEAN)).with_loss(shares).reduced([1]).probabilities(3)
        ),
        [PURE, np.array([0.9, 0.6])],
    ),
}
each_case = pytest.mark.parametrize(("function", "inputs"), CASES.values(), ids=CASES)


def like(array, seed):
    parts = np.random.default_rng(seed).normal(size=(2, *np.shape(array)))
    return np.asarray(parts[0] + 1j * parts[1] if np.iscomplexobj(array) else parts[0])


@each_case
def test_values_are_the_plain_ones_and_gradients_their_slopes(fw, function, inputs):
    def ours(*arrays):
        return fw.numpy(function(fw.module, *map(fw.array, arrays)))

    value = ours(*inputs)
    assert gap(value, function(gf, *inputs)) < 1e-14
    weights = like(value, 0)
    found = fw.pull_back(lambda *arrays: function(fw.module, *arrays), inputs, weights)
    for place, (array, derivative) in enumerate(zip(inputs, found, strict=True)):
        assert (derivative.shape, derivative.dtype) == (array.shape, array.dtype)
        # The direction leaves the symmetric matrices and the physical states.
        step = 2e-7 * like(array, 1)
        above, below = (
            ours(*inputs[:place], array + h, *inputs[place + 1 :]) for h in (step, -step)
        )
        expected = (weights * (above - below)).sum().real / 2
        assert (derivative * step).sum().real == pytest.approx(expected, rel=1e-6, abs=1e-15)


@each_case
def test_single_precision_stays_single(fw, function, inputs):
    singles = [
        array.astype(np.complex64 if np.iscomplexobj(array) else np.float32) for array in inputs
    ]
    value = fw.numpy(function(fw.module, *map(fw.array, singles)))
    assert value.real.dtype == np.float32
    assert gap(value, function(gf, *inputs)) < 1e-5
    found, expected = (
        fw.pull_back(lambda *arrays: function(fw.module, *arrays), given, like(value, 0))
        for given in (singles, inputs)
    )
    assert [part.dtype for part in found] == [array.dtype for array in singles]
    assert gap(tuple(found), tuple(expected)) < 1e-5


@pytest.mark.parametrize("name", ["repeated with complex loops", "photons", "amplitudes"])
def test_stacks_broadcast(fw, name):
    function, (matrix, vector) = CASES[name]
    vectors = np.array([[vector, 0.5 * vector, -vector]] * 2)
    stacked = fw.numpy(function(fw.module, fw.array(matrix), fw.array(vectors)))
    assert gap(stacked[1, 2], function(gf, matrix, -vector)) < 1e-14
    weights, ours = like(stacked, 0), lambda *arrays: function(fw.module, *arrays)
    by_matrix, by_vectors = fw.pull_back(ours, [matrix, vectors], weights)
    each = [fw.pull_back(ours, [matrix, vectors[i]], weights[i]) for i in np.ndindex(2, 3)]
    assert gap(by_matrix, sum(part[0] for part in each)) < 1e-13
    assert gap(by_vectors.reshape(6, -1), np.array([part[1] for part in each])) < 1e-13


LONG = {
    "hafnian": (
        lambda m, a, mu: m.hafnian_repeated(a, [10, 11, 12], mu, True),
        CASES["repeated with complex loops"][1],
    ),
    "permanent": (lambda m, a: m.permanent_repeated(a, [7, 7, 8]), CASES["permanent"][1]),
    "permanent of 0": (
        lambda m, a: m.permanent_repeated(a, [11, 11]),
        [np.array([[1.0, 1], [1, -1]])],
    ),
    "photons": (lambda m, cov, mean: m.photon_probability(cov, [9, 8], mean=mean), [LOSSY, MEAN]),
}


@pytest.mark.parametrize(("function", "inputs"), LONG.values(), ids=LONG)
def test_a_long_value_comes_with_its_gradient(fw, function, inputs, monkeypatch):
    def ours(*arrays):
        return function(fw.module, *arrays)

    value, weights = fw.vjp(ours, *map(fw.array, inputs))[0], like(ours(*inputs).item(), 0)
    assert value.item() == pytest.approx(function(gf, *inputs), rel=1e-10, abs=0)
    stacks = [np.array([array, array]) for array in inputs]
    found = (
        fw.pull_back(ours, inputs, weights),
        fw.pull_back(fw.vmap(ours), stacks, np.array([0, weights])),
    )
    first = fw.grad(lambda matrix: ours(matrix, *inputs[1:]).real)
    with pytest.raises(NotImplementedError, match="first derivatives only"):
        fw.grad(lambda matrix: first(matrix).real.sum())(fw.array(inputs[0]))
    for name in (
        "matrix_operations._LONG_HAFNIAN",
        "matrix_operations._LONG_PERMANENT",
        "state_operations._LONG_PATTERN",
    ):
        monkeypatch.setattr(f"gbsfast._gradients.{name}", 100)
    expected = tuple(fw.pull_back(ours, inputs, weights))
    assert gap(tuple(found[0]), expected) < 1e-14
    assert gap(tuple(part[1] for part in found[1]), expected) < 1e-14


def test_vmap_makes_one_call_of_the_core(fw, monkeypatch):
    shapes = []
    for name in ("permanent", "permanent_gradients"):
        original = getattr(gf._core, name)
        monkeypatch.setattr(
            gf._core, name, lambda a, *more, f=original: shapes.append(a.shape) or f(a, *more)
        )
    stack = np.random.default_rng(0).normal(size=(2, 3, 4, 4))
    (found,) = fw.pull_back(fw.vmap(fw.vmap(fw.module.perm)), [stack], np.ones((2, 3)))
    assert shapes == [(2, 3, 4, 4), (6, 4, 4)]
    assert gap(found, gf.perm_grad(stack)) < 1e-15


def test_vmap_of_a_gradient_and_a_jacobian(fw):
    def chance(cov, mean):
        return fw.module.photon_probability(cov, [1, 2], mean=mean)

    means = np.array([MEAN, -2 * MEAN, 0 * MEAN]).T
    found = fw.vmap(fw.grad(chance), (None, 1))(fw.array(LOSSY), fw.array(means))
    expected = [gf.photon_probability_grad(LOSSY, [1, 2], mean=mean)[0] for mean in means.T]
    assert gap(fw.numpy(found), np.array(expected)) < 1e-14
    jacobian = fw.jacrev(lambda cov: fw.module.probabilities(cov, 3, {0: 1}))(fw.array(LOSSY))
    expected = gf.photon_probability_grad(LOSSY, [[1, 0], [1, 1], [1, 2]])[0]
    assert gap(fw.numpy(jacobian), expected) < 1e-13


def test_the_arguments_are_those_of_the_plain_functions(fw):
    for name in set(fw.module.__all__) & set(gf.__all__):
        ours, plain = (inspect.signature(getattr(m, name)).parameters for m in (fw.module, gf))
        leading = [
            [(p.name, p.default) for p in all_.values() if p.kind == p.POSITIONAL_OR_KEYWORD]
            for all_ in (ours, plain)
        ]
        assert leading[0] == leading[1], name
    matrix, options = (
        random_symmetric(4, 0),
        {"threads": 1, "max_seconds": 5, "precision": "double"},
    )
    value, error = fw.module.hafnian(fw.array(matrix), return_error=True, **options)
    assert (value, error) == gf.hafnian(matrix, return_error=True, **options)
    (found,) = fw.pull_back(
        lambda a: fw.module.perm(a, "ryser", return_error=True)[0], [matrix], np.ones(())
    )
    assert gap(found, gf.perm_grad(matrix)) < 1e-15
    with pytest.raises(TypeError, match="thread"):
        fw.module.perm(matrix, thread=1)


def test_integers_lists_and_empty_input(fw):
    assert fw.module.perm(fw.array(np.array([[1, 2], [3, 4]]))) == 10
    assert fw.module.hafnian([[0, 2], [2, 0]]) == 2
    assert fw.module.photon_probability([[3, 0], [0, 3]], fw.array(np.array([1]))) == pytest.approx(
        0.25
    )
    for function in (fw.module.hafnian, fw.module.perm, fw.module.tor):
        assert function(fw.array(np.zeros((0, 0)))) == function([]) == 1
        assert fw.pull_back(function, [np.zeros((0, 0))], np.ones(()))[0].shape == (0, 0)
        assert fw.pull_back(function, [np.zeros((0, 2, 2))], np.ones(0))[0].shape == (0, 2, 2)
    assert not fw.pull_back(fw.module.hafnian, [np.ones((3, 3))], np.ones(()))[0].any()


def test_a_complex_type_of_covariance_is_taken(fw):
    (found,) = fw.pull_back(
        lambda cov: fw.module.click_probability(cov, [1, 1]), [LOSSY + 0j], np.ones(())
    )
    assert gap(found, gf.click_probability_grad(LOSSY, [1, 1])[0]) < 1e-14


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda m: m.hafnian([[0, 1], [1.001, 0]]), "symmetric"),
        (lambda m: m.hafnian(1e-9 * random_matrix(4, 0)), "symmetric"),
        (lambda m: m.hafnian([[0, 1], [1.000001, 0]], rtol=1e-9), "symmetric"),
        (lambda m: m.hafnian(np.ones((2, 2)), approx=True), "no derivative"),
        (lambda m: m.perm(np.ones((2, 3))), "square"),
        (lambda m: m.hafnian_repeated(np.eye(2), [1, 1], [1, 2, 3], True), "means"),
        (lambda m: m.photon_probability((1 - 1e-3 / 7) * np.eye(2), [1]), "uncertainty"),
        (lambda m: m.photon_probability(np.eye(3), [1]), "two rows"),
        (
            lambda m: m.photon_probability(
                np.ones((2, 1, 1)) * np.eye(2), [1], mean=np.ones((3, 2))
            ),
            "broadcast",
        ),
        (lambda m: m.amplitudes((1 + 1e-3 / 7) * np.eye(2), 3), "not pure"),
        (lambda m: m.GaussianState(np.eye(2)).with_loss(1.5), "between 0 and 1"),
        (lambda m: m.GaussianState(np.eye(4)).reduced([0, 0]), "different"),
    ],
)
def test_faults_are_named(fw, call, message):
    with pytest.raises(ValueError, match=message):
        call(fw.module)


def test_the_range_of_single_precision_comes_with_a_warning(fw):
    for entry, fault in ((1e20, "overflows"), (1e-25, "underflows")):
        with pytest.warns(gf.PrecisionWarning, match=f"result {fault} single"):
            fw.module.perm(fw.array(np.full((2, 2), entry, np.float32)))


def test_a_second_derivative_is_refused(fw):
    first = fw.grad(fw.module.perm)
    with pytest.raises(NotImplementedError, match="first derivatives only"):
        fw.grad(lambda a: first(a).sum())(fw.array(np.ones((3, 3))))
    with pytest.raises(NotImplementedError, match="first derivatives only"):
        fw.hessian(fw.module.perm)(fw.array(np.ones((3, 3))))


def test_a_pattern_must_be_static(fw):
    with pytest.raises(TypeError, match="pattern must be static"):
        fw.vmap(lambda pattern: fw.module.photon_probability(LOSSY, pattern))(
            fw.array(np.eye(2, dtype=int))
        )
