"""The same calls for Fock tensors to The Walrus, to gbsfast, and through the patch."""

import inspect
import os
import pickle
import subprocess
import sys
from importlib import import_module

import gbsfast as gf
import numpy as np
import pytest
import states
from fock_twins import gap
from thewalrus import fock_gradients
from thewalrus.fock_gradients import squeezing as imported_before_the_patch
from twins import gaussian

MATRIX, VECTOR = gaussian(4, 0, complex) / 3, gaussian(4, 1, complex)[0]
PURE, LOSSY, MEAN = states.squeezed([0.6, 0.3]), states.squeezed([0.6, 0.3], 0, 0.7), VECTOR.real
SYMPLECTIC = states.interferometer(2) * np.exp([0.3, -0.5, -0.3, 0.5]) @ states.interferometer(2, 1)
TENSORS = [
    gf.hermite_multidimensional(MATRIX, 3, VECTOR, 2, renorm, True, True) for renorm in (0, 1)
]
# The module of each function, and the arguments of its calls.
CALLS = {
    "hermite_multidimensional": (
        "",
        [(MATRIX, 3, VECTOR), (MATRIX, [2, 3, 1, 4], VECTOR, 2j, True, False, True)],
    ),
    "grad_hermite_multidimensional": (
        "",
        [(TENSORS[1], MATRIX, VECTOR, 2), (TENSORS[0], MATRIX, VECTOR, 2, False)],
    ),
    "hafnian_batched": ("", [(MATRIX, 3), (MATRIX, 3, VECTOR, 1e-5, 1e-8, True)]),
    "interferometer": ("", [(MATRIX, 3), (MATRIX, 3, 2, False)]),
    "loop_hafnian_batch": (".loop_hafnian_batch", [(MATRIX, VECTOR, np.array([1, 0, 2]), 5)]),
    "loop_hafnian_batch_gamma": (
        ".loop_hafnian_batch_gamma",
        [(MATRIX, MATRIX[:2], np.array([1, 2, 1]), 4)],
    ),
    "pure_state_amplitude": (
        ".quantum",
        [(MEAN, PURE, [2, 1]), (MEAN, PURE / 2, [0, 3], False, 1e-10, 1)],
    ),
    "state_vector": (
        ".quantum",
        [(MEAN, PURE), (MEAN, PURE, {0: 2}, True, 3), (MEAN, LOSSY, None, True, 3, 2, False)],
    ),
    "density_matrix_element": (
        ".quantum",
        [
            (MEAN, LOSSY, [1, 0], [1, 2]),
            (MEAN, LOSSY, [1, 2], [1, 2]),
            (MEAN, LOSSY, [1, 1], [1, 1], False),
        ],
    ),
    "density_matrix": (
        ".quantum",
        [(MEAN, LOSSY, None, True, 3), (MEAN, LOSSY, {1: 2}, True, 3), (MEAN, LOSSY, {0: 1, 1: 0})],
    ),
    "fock_tensor": (
        ".quantum",
        [(SYMPLECTIC, VECTOR[:2], 4), (SYMPLECTIC, VECTOR[:2], 3, 0.5, True, True)],
    ),
    "probabilities": (".quantum", [(MEAN, PURE, 3), (MEAN, LOSSY / 2, 3, False, 1)]),
}
for gate in ("displacement", "squeezing", "two_mode_squeezing", "beamsplitter", "mzgate"):
    CALLS[gate] = ".fock_gradients", [(0.7, -0.4, 5)]
    CALLS[f"grad_{gate}"] = (
        ".fock_gradients",
        [(getattr(gf.fock_gradients, gate)(0.7, -0.4, 5), 0.7, -0.4)],
    )


def both(name):
    return (getattr(import_module(top + CALLS[name][0]), name) for top in ("gbsfast", "thewalrus"))


def positional(function):
    parameters = inspect.signature(function).parameters.values()
    return [
        (p.name, p.default)
        for p in parameters
        if p.kind != p.KEYWORD_ONLY and p.kind != p.VAR_KEYWORD
    ]


def parts(result):
    return result if isinstance(result, tuple) else [result]


@pytest.fixture(scope="module")
def uncompiled_results(tmp_path_factory):
    """From a process without Numba, for the functions that run so: compiling takes minutes."""
    code = """
import importlib, pathlib, pickle, sys, numba.cpython.unsafe.tuple as compiled_only
compiled_only.tuple_setitem = lambda items, place, item: (*items[:place], item, *items[place + 1:])
path, results = pathlib.Path(sys.argv[1]), {}
for name, (module, each) in pickle.loads(path.read_bytes()).items():
    function = getattr(importlib.import_module("thewalrus" + module), name)
    results[name] = [function(*arguments) for arguments in each]
path.write_bytes(pickle.dumps(results))
"""
    calls = {name: own for name, own in CALLS.items() if own[0] != ".quantum"}
    del calls["interferometer"]
    path = tmp_path_factory.mktemp("walrus") / "calls"
    path.write_bytes(pickle.dumps(calls))
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    subprocess.check_call([sys.executable, "-c", code, path], env=environment)
    return pickle.loads(path.read_bytes())


@pytest.mark.parametrize("name", CALLS)
def test_values_and_signatures_agree(name, uncompiled_results):
    (ours, theirs), calls = both(name), CALLS[name][1]
    assert positional(ours) == positional(theirs)
    results = uncompiled_results.get(name) or [theirs(*arguments) for arguments in calls]
    for arguments, expected in zip(calls, results, strict=True):
        for own, other in zip(parts(ours(*arguments)), parts(expected), strict=True):
            assert gap(own, other) < 1e-11


def test_the_weights_of_a_choi_state():
    ours, theirs = (function(MEAN, PURE, cutoff=4, choi_r=0.5) for function in both("state_vector"))
    assert gap(ours, theirs) < 1e-12


def test_the_patch_routes_every_one():
    gf.patch_thewalrus()
    try:
        for name, (module, (arguments, *_)) in CALLS.items():
            if name in ("grad_beamsplitter", "grad_mzgate"):
                continue
            ours, theirs = both(name)
            assert np.all(parts(ours(*arguments))[0] == parts(theirs(*arguments))[0])
            relay = type(theirs).__call__ if module == ".fock_gradients" else theirs
            assert relay.__code__.co_filename == "<gbsfast patch>"
    finally:
        gf.unpatch_thewalrus()


def test_a_patched_gate_is_right_and_still_compiles_and_pickles():
    import numba

    for _ in range(2):
        gf.patch_thewalrus()
    try:
        assert np.abs(imported_before_the_patch(1.0, 0.0, 200)).max() < 1
        assert (
            numba.njit(lambda: imported_before_the_patch(0.0, 0.0, 2, np.complex128))()[1, 1] == 1
        )
        assert b"gbsfast" not in pickle.dumps(fock_gradients.squeezing)
    finally:
        gf.unpatch_thewalrus()
    assert np.abs(imported_before_the_patch(1.0, 0.0, 200, np.complex128)).max() > 1e6


def test_purity_is_checked_to_five_digits():
    assert gf.quantum.state_vector(None, (1 + 5e-6) * np.eye(2), cutoff=1).shape == (1,)
    assert gf.quantum.state_vector(None, states.squeezed([8, 7]), cutoff=2).shape == (2, 2)
    for variance in (1.00002, 1e9):
        with pytest.raises(ValueError, match="does not correspond to a pure state"):
            gf.quantum.state_vector(None, variance * np.eye(2))
