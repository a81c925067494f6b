"""Every name of The Walrus, beside the installed one: signatures, values, types and errors."""

import inspect
import os
import pickle
import subprocess
import sys

import numpy as np
import pytest
import walrus_cases
from systems import HAS_OLD_SCIPY
from walrus_cases import CASES, assert_same
from walrus_names import NAMES, find

# Real input gives a real result here, and The Walrus's type follows the branch that it took.
ANY_KIND = {"hafnian", "hafnian_sparse", "perm", "threshold_detection_prob"}
# With older SciPy and NumPy, The Walrus's types differ, or it fails.
NO_PEER = set()
if HAS_OLD_SCIPY:
    ANY_KIND |= {"decompositions.blochmessiah", "decompositions.takagi", "quantum.fidelity"}
    NO_PEER = {"low_rank_hafnian", "random.random_interferometer", "symplectic.beam_splitter"}


@pytest.fixture(scope="module")
def answers(tmp_path_factory):
    """From another process, in which Numba compiles nothing: that would take minutes."""
    path = tmp_path_factory.mktemp("walrus") / "answers"
    command = [sys.executable, walrus_cases.__file__, path]
    subprocess.run(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, check=True)
    return pickle.loads(path.read_bytes())


def test_every_name_has_a_case_that_gives_a_result():
    assert len(NAMES) == len(set(NAMES)) == 145
    assert set(CASES) == set(NAMES)
    assert all(any(case.says is None for case in calls) for calls in CASES.values())


@pytest.mark.parametrize("name", NAMES)
def test_the_answers_agree(name, answers):
    if name in NO_PEER:
        pytest.skip("The Walrus answers otherwise with these versions")
    for case, theirs in zip(CASES[name], answers[name], strict=True):
        ours = case.answer(find("gbsfast", name))
        if case.says is None:
            for answer in (theirs, ours):
                if isinstance(answer, Exception):
                    raise answer
            assert_same(ours, theirs, name in ANY_KIND)
        else:
            assert isinstance(theirs, Exception)
            assert isinstance(ours, type(theirs))
            assert case.says in str(theirs)
            assert case.says in str(ours)


@pytest.mark.parametrize("name", NAMES)
def test_the_signatures_agree(name):
    def positional(package):
        function = find(package, name)
        parameters = inspect.signature(getattr(function, "py_func", function)).parameters.values()
        return [(p.name, p.kind, p.default) for p in parameters if p.kind < p.KEYWORD_ONLY]

    expected = positional("thewalrus")
    if name == "hafnian":
        expected[-1] = (*expected[-1][:2], "auto")
    assert positional("gbsfast") == expected


@pytest.mark.parametrize("name", NAMES)
def test_the_arguments_stay_as_they_were(name):
    for case in CASES[name]:
        if case.says is None and name != "about":
            before = pickle.dumps([a for a in case.arguments if isinstance(a, np.ndarray)])
            find("gbsfast", name)(*case.arguments, **case.options)
            assert pickle.dumps([a for a in case.arguments if isinstance(a, np.ndarray)]) == before
