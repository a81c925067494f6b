"""Runs made-up calls without the patch and with it, and prints where the patch breaks its rule.

    python tests/both_ways.py CALLS_EACH [NAME ...]

It needs only gbsfast and a version of The Walrus. With NUMBA_DISABLE_JIT=1 it takes seconds and
tries every type of array, but cannot run the samplers or tell the type of a compiled scalar.
"""

import inspect
import os
import pickle
import re
import sys
import warnings
import zlib
from importlib import import_module
from importlib.util import find_spec

import gbsfast as gf
import numpy as np
import odd_helper_calls  # noqa: F401
from dice import Dice
from gbsfast._walrus.patching.routes import routes
from odd_calls import CALLS

IS_COMPILED = os.environ.get("NUMBA_DISABLE_JIT") != "1"
# Where no term is left, these give a bare 0 or 1 in place of their usual type.
WITH_SHORTCUTS = (
    "_sparse",
    "_expectation",
    "_banded",
    "_element",
    "_amplitude",
    "_entropy",
    "_function",
    "_negativity",
)
# Ours and theirs, as docs/patch.md lists them.
OTHER_TYPES = {
    "quantum.density_matrix_element": (np.complex128, complex),
    "quantum.photon_number_cumulant": (np.float64, np.complex128),
}
NEED_NUMBA = {
    name for name in CALLS if name.endswith(("sample_state", "sample_graph", "n_sample", "mtl"))
}
ADAPTERS = {f"{module}.{adapter.__name__}"[1:]: adapter for module, adapter, _ in routes()}


def outcome(function, name, seed, action):
    """The result or the error, whether it warned, and whether the arguments stayed the same."""
    arguments, options, _ = made_up(name, seed)
    before = pickle.dumps((arguments, options))
    np.random.seed(seed)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter(action)
        try:
            result = function(*arguments, **options)
        except Exception as error:
            result = error
    return result, bool(caught), before == pickle.dumps((arguments, options))


def made_up(name, seed):
    dice = Dice([zlib.crc32(name.encode()), seed], IS_COMPILED)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return *CALLS[name](dice), dice.has_fault


def is_taken(function, name, seed):
    """Whether gbsfast answers, and not the original."""
    arguments, options, _ = made_up(name, seed)
    try:
        given = inspect.signature(function).bind(*arguments, **options)
        given.apply_defaults()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return ADAPTERS[name](*given.args, **given.kwargs) is not NotImplemented
    except Exception:
        return False


def described(value, is_exact):
    if isinstance(value, np.ndarray):
        # Version 0.21 gives some factors in extended precision, which LAPACK does not take.
        dtype = {"g": "d", "G": "D"}.get(value.dtype.char, value.dtype)
        return type(value), np.dtype(dtype).name, value.shape, value.flags.writeable
    if isinstance(value, (tuple, list)):
        return type(value), *[described(each, is_exact) for each in value]
    if not is_exact and isinstance(value, (np.number, int, float, complex)):
        return "a number"
    return type(value)


def unique_part(name, result):
    if re.search("sample(?!r$)[a-z_]*$", name):
        return []
    if name.endswith("takagi"):
        return [result[0], np.multiply(result[1], result[0]) @ result[1].T]
    if name.endswith("blochmessiah"):
        return [result[1], result[0] @ result[1] @ result[2]]
    if name.endswith("sampler"):
        return [np.array([hash(pattern) % 1009 for pattern in result])]
    return result if isinstance(result, (tuple, list)) else [result]


def fault(name, ours, theirs, is_single):
    if isinstance(ours, Exception):
        return f"raises {ours!r}"
    if "generate_" in name and name.endswith("_sample") and -1 in (ours, theirs):
        return None
    is_bare = np.isscalar(theirs) and theirs in (0, 1) and name.endswith(WITH_SHORTCUTS)
    is_exact = (IS_COMPILED or "." in name) and not name.endswith("_expectation")
    own, other = described(ours, is_exact), described(theirs, is_exact)
    if own != other and not is_bare and (own, other) != OTHER_TYPES.get(name):
        return f"gives {own}, not {other}"
    for own, other in zip(unique_part(name, ours), unique_part(name, theirs), strict=True):
        own, other = np.asarray(own, complex), np.asarray(other, complex)
        finite = np.isfinite(other)
        allowed = (2e-4 if is_single else 1e-7) * abs(other[finite]).max(initial=1)
        if not np.all(abs(own - other)[finite] <= allowed):
            return f"gives {own.ravel()[:4]}, not {other.ravel()[:4]}"
    return None


def is_verdict(error):
    """A program may call a function just to learn whether its matrix passes."""
    words = "classical|NaN|pure|square|symmetric|symplectic|uncertainty|valid"
    return type(error) is ValueError and re.search(words, str(error))


def faults(function, name, seed):
    """They come after whether the call worked before."""
    arguments, options, has_fault = made_up(name, seed)
    narrow = [np.dtype(kind) for kind in ("f4", "c8")]
    given = [*arguments, *options.values()]
    is_single = any(x is np.complex64 or getattr(x, "dtype", "") in narrow for x in given)
    theirs, warned, _ = outcome(function, name, seed, "always")
    worked = not isinstance(theirs, Exception)
    yield worked
    with gf.patch_thewalrus():
        for action in ["ignore"] if warned or not worked else ["ignore", "error"]:
            ours, _, is_intact = outcome(function, name, seed, action)
            with np.errstate(all="ignore"):
                found = worked and fault(name, ours, theirs, is_single)
            if found:
                yield found
                return
            if has_fault and is_verdict(theirs) and type(ours) is not ValueError:
                yield f"does not raise {theirs!r}"
            if not is_intact and is_taken(function, name, seed):
                yield "changes an argument"


def main(count, *names):
    assert set(CALLS) == set(ADAPTERS)
    if not IS_COMPILED:
        import numba.cpython.unsafe.tuple as compiled_only

        compiled_only.tuple_setitem = lambda row, at, item: (*row[:at], item, *row[at + 1 :])
        polynomials = import_module("thewalrus._hermite_multidimensional")
        polynomials.range = lambda *limits: range(*map(int, limits))
    status = 0
    for name in names or CALLS:
        module, _, last = f"thewalrus.{name}".rpartition(".")
        function = find_spec(module) and getattr(import_module(module), last, None)
        if function is None or (name in NEED_NUMBA and not IS_COMPILED):
            continue
        # Before 0.22 its values are wrong with a recent SciPy.
        if name == "low_rank_hafnian" and import_module("thewalrus").__version__ < "0.22":
            continue
        working = taken = 0
        for seed in range(int(count)):
            worked, *found = faults(function, name, seed)
            working, taken = working + worked, taken + (worked and is_taken(function, name, seed))
            for each in found:
                status = 1
                call = " ".join(repr(made_up(name, seed)[:2]).split())
                print(f"BROKEN {name}, seed {seed}: {each}\n    {call[:600]}")
        print(f"{name}: {working} calls worked before, and gbsfast takes {taken}", flush=True)
    return status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
