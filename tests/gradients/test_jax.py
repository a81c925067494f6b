"""The adapter for JAX."""

import runpy
import subprocess
import sys
import warnings
from pathlib import Path
from types import SimpleNamespace

import gbsfast as gf
import gbsfast.jax as gj
import jax
import jax.numpy as jnp
import numpy as np
import pytest
from adapter_checks import *  # noqa: F403
from adapter_checks import CASES, LOSSY, like
from gradient_twins import gap
from states import click_matrix, squeezed


@pytest.fixture(autouse=True)
def in_double_precision():
    before = jax.config.jax_enable_x64
    jax.config.update("jax_enable_x64", True)
    yield
    jax.config.update("jax_enable_x64", before)


def pull_back(function, inputs, weights):
    value, backward = jax.vjp(function, *map(jax.device_put, inputs))
    return [np.asarray(part) for part in backward(jax.device_put(np.asarray(weights, value.dtype)))]


@pytest.fixture
def fw():
    transforms = {name: getattr(jax, name) for name in ("vmap", "vjp", "grad", "jacrev", "hessian")}
    return SimpleNamespace(
        module=gj, array=jax.device_put, numpy=np.asarray, pull_back=pull_back, **transforms
    )


def test_jit_changes_nothing():
    def everything(*inputs):
        return [
            function(gj, *own) for (function, _), own in zip(CASES.values(), inputs, strict=True)
        ]

    def with_gradients(inputs, weights):
        values, backward = jax.vjp(everything, *inputs)
        return values, backward(weights)

    inputs = [own for _, own in CASES.values()]
    weights = [like(value, 0) for value in everything(*inputs)]
    compiled, plain = (
        jax.tree.leaves(f(inputs, weights)) for f in (jax.jit(with_gradients), with_gradients)
    )
    assert (
        max(gap(np.asarray(a), np.asarray(b)) for a, b in zip(compiled, plain, strict=True)) < 1e-13
    )


def test_complex_gradients_are_as_in_jax():
    matrix = jnp.array([[1 + 2j, 3], [-1j, 0.5]])

    def twin(a):
        return a[0, 0] * a[1, 1] + a[0, 1] * a[1, 0]

    for wrap in (lambda f: jax.grad(f, holomorphic=True), lambda f: jax.grad(lambda a: abs(f(a)))):
        assert np.allclose(jax.jit(wrap(gj.perm))(matrix), jax.jit(wrap(twin))(matrix))


def test_an_error_under_jit_reaches_the_caller():
    with pytest.raises(Exception, match="must be symmetric"):
        jax.jit(jax.grad(gj.hafnian))(jnp.arange(4.0).reshape(2, 2)).block_until_ready()


def test_a_warning_under_jit_reaches_the_caller():
    weak = click_matrix(squeezed([0.01] * 5, transmission=0.5))
    with pytest.warns(gf.PrecisionWarning) as seen:
        jax.block_until_ready(
            jax.jit(jax.value_and_grad(lambda a: gj.tor(a, precision="double").real))(weak)
        )
    assert {str(warning.message).split()[1] for warning in seen} == {"result", "gradient"}
    # JAX calls back with numbers below the normal range switched off.
    with pytest.warns(gf.PrecisionWarning, match="underflows"):
        jax.jit(gj.perm)(np.full((2, 2), 1e-200)).block_until_ready()
    with pytest.warns(gf.PrecisionWarning, match="underflows"):
        jax.jit(jax.grad(gj.perm))(np.full((3, 3), 1e-200)).block_until_ready()


@pytest.mark.parametrize("kind", ["amplitudes", "density_matrix", "probabilities"])
@pytest.mark.parametrize("digits", [250, 296, 303, 307, 309, 312])
def test_a_faint_array_under_jit_is_right_or_warns(kind, digits):
    """With the vacuum's entry at 10^-digits, the entries that jit drops are no rounding error."""
    photons = digits * np.log(10) * (2 if kind == "amplitudes" else 1)
    mean = np.array([1, 2 * np.sqrt(photons), 0, 0])

    def array(mean):
        return getattr(gj, kind)(np.eye(4), 4, {1: 1}, mean=mean)

    for function in (array, jax.grad(lambda mean: array(mean).real.sum())):
        with warnings.catch_warnings(record=True) as seen:
            warnings.simplefilter("always")
            found = np.asarray(jax.jit(function)(mean))
        if seen:
            assert digits > 290
            assert "underflows" in str(seen[0].message)
        else:
            expected = np.asarray(function(mean))
            assert abs(found - expected).max() <= 1e-10 * abs(expected).max()


def test_the_call_back_for_other_devices_gives_the_same(monkeypatch):
    def step():
        def loss(cov):
            return gj.probabilities(cov, 3).sum() * gj.hafnian(cov)

        return jax.jit(jax.vmap(jax.value_and_grad(loss)))(np.array([LOSSY, 1.5 * LOSSY]))

    here = step()
    monkeypatch.setattr("gbsfast._gradients.with_jax.buffer_callback", None)
    jax.clear_caches()
    for ours, other in zip(here, step(), strict=True):
        np.testing.assert_array_equal(ours, other)


def test_without_x64_everything_is_single():
    jax.config.update("jax_enable_x64", False)
    found = jax.jit(jax.grad(lambda cov: gj.photon_probability(cov, [1, 1])))(LOSSY)
    assert found.dtype == np.float32
    assert gap(np.asarray(found), gf.photon_probability_grad(LOSSY, [1, 1])[0]) < 1e-6


def test_the_frameworks_load_only_on_request_and_say_how_to_get_them():
    program = """
import sys, gbsfast
from gbsfast import perm_grad
assert not {"jax", "torch"} & set(sys.modules)
for name in ("jax", "torch"):
    sys.modules[name] = None
    try:
        __import__(f"gbsfast.{name}")
    except ImportError as error:
        print(error)
"""
    output = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert '".[jax]"' in output
    assert '".[torch]"' in output


def test_the_example_learns(tmp_path):
    example = runpy.run_path(Path(__file__).parents[2] / "examples" / "train_heralded_source.py")
    fidelities = example["main"](tmp_path / "progress.png")
    assert fidelities[0] < 0.5 < 0.8 < fidelities[-1]
    assert (tmp_path / "progress.png").stat().st_size > 5000
