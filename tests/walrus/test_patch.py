"""The patch: its rule, its results, and turning it on and off."""

import copy
import inspect
import math
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
import warnings
from pathlib import Path

import both_ways
import gbsfast as gf
import numpy as np
import pytest
import thewalrus
from thewalrus import decompositions, quantum, samples
from thewalrus import hafnian as imported_before_the_patch
from twins import double_factorial, gaussian

TINY = np.full((4, 4), 1e-9)


def is_patched():
    return imported_before_the_patch(TINY) != 0


@pytest.fixture(autouse=True)
def unpatched_afterwards():
    yield
    gf.unpatch_thewalrus()


@pytest.fixture
def patched():
    gf.patch_thewalrus()


def test_made_up_calls_give_the_same_both_ways():
    command = [sys.executable, both_ways.__file__, os.environ.get("GBSFAST_TEST_CALLS", "60")]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1", "PYTHONUTF8": "1"}
    done = subprocess.run(command, env=environment, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    tallies = re.findall(r"(\S+): (\d+) calls worked before, and gbsfast takes (\d+)", done.stdout)
    assert {name for name, *_ in tallies} == set(both_ways.CALLS) - both_ways.NEED_NUMBA
    for name, working, taken in tallies:
        assert int(taken) >= max(5, int(working) / 4), name


class TestSwitch:
    def test_it_reaches_names_that_were_imported_already(self):
        signature, pickled = inspect.signature(thewalrus.hafnian), pickle.dumps(thewalrus.hafnian)
        for _ in range(2):
            gf.patch_thewalrus()
        assert imported_before_the_patch(TINY) == pytest.approx(3e-18, rel=1e-12, abs=0)
        assert inspect.signature(thewalrus.hafnian) == signature
        assert pickle.dumps(thewalrus.hafnian) == pickled
        gf.unpatch_thewalrus()
        assert not is_patched()

    def test_blocks_nest_and_end_with_an_exception(self):
        with gf.patch_thewalrus():
            with pytest.raises(KeyError), gf.patch_thewalrus():
                raise KeyError
            assert is_patched()
        assert not is_patched()

    def test_a_block_leaves_a_plain_call_in_force(self):
        with gf.patch_thewalrus():
            gf.patch_thewalrus()
        assert is_patched()

    def test_blocks_may_overlap_as_those_of_threads_do(self):
        first, second = gf.patch_thewalrus(), gf.patch_thewalrus()
        with first:
            pass
        assert is_patched()
        with second:
            pass
        assert not is_patched()
        with first:
            assert is_patched()
        assert not is_patched()

    def test_unpatching_inside_a_block(self):
        with gf.patch_thewalrus():
            gf.unpatch_thewalrus()
            assert not is_patched()
            later = gf.patch_thewalrus()
        assert is_patched()
        assert pickle.loads(pickle.dumps(later)) is None

    def test_calls_go_on_while_another_thread_switches(self):
        matrix, is_done = gaussian(4), threading.Event()
        expected = thewalrus.hafnian(matrix)

        def switch():
            while not is_done.is_set():
                with gf.patch_thewalrus():
                    pass

        thread = threading.Thread(target=switch)
        thread.start()
        try:
            assert [thewalrus.hafnian(matrix) for _ in range(2000)] == pytest.approx(
                [expected] * 2000
            )
        finally:
            is_done.set()
            thread.join()
        assert not is_patched()

    def test_another_version_is_refused(self, monkeypatch):
        monkeypatch.setattr(thewalrus, "__version__", "0.19.0")
        with pytest.raises(ImportError, match=r"0\.20 to 0\.22, not 0\.19"):
            gf.patch_thewalrus()

    def test_what_another_program_has_replaced_is_left_alone(self, monkeypatch):
        def own(A, method="bbfg"):
            return "own"

        monkeypatch.setattr(thewalrus, "perm", own)
        with gf.patch_thewalrus():
            assert thewalrus.perm(np.eye(2)) == "own"

    def test_gbsfast_in_the_place_of_the_walrus(self, monkeypatch):
        monkeypatch.setitem(sys.modules, "thewalrus", gf)
        with gf.patch_thewalrus():
            assert type(gf.hafnian(np.ones((2, 2)))) is float


@pytest.mark.usefixtures("patched")
class TestResults:
    @pytest.mark.parametrize(
        ("size", "dtype", "loop", "kind"),
        [
            (0, float, False, int),
            (3, complex, False, float),
            (4, int, False, np.int64),
            (4, np.float32, True, np.float32),
            (5, float, True, complex),
            (6, int, False, complex),
        ],
    )
    def test_the_types_of_a_hafnian(self, size, dtype, loop, kind):
        assert type(thewalrus.hafnian(np.ones((size, size), dtype), loop)) is kind

    def test_they_behave_as_before(self):
        assert thewalrus.hafnian(np.ones((4, 4), int)).conj() == 3
        assert np.sqrt(thewalrus.hafnian(-np.ones((6, 6)))) == pytest.approx(15**0.5 * 1j)
        assert type(thewalrus.perm(np.ones((4, 4), int))) is float

    @pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
    def test_the_only_loop_of_a_numpy_matrix_stays_a_matrix(self):
        assert thewalrus.loop_hafnian(np.matrix([[1 + 2j]])).tolist() == [[1 + 2j]]

    def test_they_are_right_where_the_original_is_not(self):
        values, factor = decompositions.takagi(diagonal := np.diag([1, 2j]))
        assert factor * values @ factor.T == pytest.approx(diagonal)
        thermal = quantum.probabilities(np.zeros(2), (1 + 1e-6) * np.eye(2), 2)
        assert thermal[1] == pytest.approx(5e-7 / (1 + 5e-7) ** 2, rel=1e-8, abs=0)

    def test_integers_do_not_wrap_around(self):
        assert thewalrus.hafnian(np.ones((4, 4), bool)) == 3
        assert thewalrus.hafnian(np.full((4, 4), 100, np.int8)) == 30_000
        assert thewalrus.hafnian(np.full((4, 4), 10**10)) == 3 * 10**20
        assert thewalrus.perm(np.ones((25, 25), int)) == math.factorial(25)

    def test_a_large_integer_is_exact_and_a_number_to_numpy(self):
        exact, count = double_factorial(37), thewalrus.hafnian(np.ones((38, 38), int))
        for same in (count, count.conj(), count.real, np.abs(-count), copy.deepcopy(count)):
            assert (isinstance(same, int), same, repr(same)) == (True, exact, repr(exact))
            assert np.log(same) == pytest.approx(math.log(exact))
        assert np.sqrt(-count) == pytest.approx(1j * math.sqrt(exact))
        assert np.log(2 * count**2 - 1) == pytest.approx(math.log(2 * exact**2))
        assert np.log(np.array([count, count])).tolist() == pytest.approx([math.log(exact)] * 2)
        assert (np.array([3], object) * count).tolist() == [3 * exact]
        assert (np.ones(2) / count).dtype == complex
        assert np.isclose(count, float(exact))
        assert np.allclose([count], count)
        assert np.real_if_close(count) == count.item() == float(exact)
        assert pickle.loads(pickle.dumps(count)).conj() == exact

    def test_gbsfasts_own_arguments_pass(self):
        assert thewalrus.hafnian([[0, 2], [2, 0]]) == 2
        assert thewalrus.hafnian(np.ones((3, 2, 2))).tolist() == [1, 1, 1]
        assert thewalrus.perm(np.eye(2), return_error=True)[0] == 1
        with pytest.raises(TypeError, match="unexpected keyword argument 'colour'"):
            thewalrus.perm(np.eye(2), colour=1)

    def test_a_refusal_is_the_originals_alone(self):
        with pytest.raises(ValueError, match=r"^Input matrix must be symmetric\.$") as caught:
            thewalrus.hafnian(np.triu(np.ones((2, 2))))
        assert caught.value.__context__ is None

    def test_a_warning_names_the_caller_and_never_becomes_an_error(self):
        faint = np.full((4, 4), 1e-200)
        with pytest.warns(gf.PrecisionWarning) as caught:
            thewalrus.hafnian(faint)
        assert Path(caught[0].filename) == Path(__file__)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            assert thewalrus.hafnian(faint) == 0

    @pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a POSIX timer")
    def test_the_exception_of_a_signal_handler_is_not_taken_for_a_refusal(self):
        def give_up(*_):
            raise TimeoutError

        before = signal.signal(signal.SIGALRM, give_up)
        signal.setitimer(signal.ITIMER_REAL, 0.1)
        try:
            with pytest.raises(TimeoutError):
                thewalrus.hafnian(gaussian(60))
        finally:
            signal.signal(signal.SIGALRM, before)

    def test_a_cat_states_term_goes_to_the_original(self):
        arguments = np.array([1j, 0.5]), np.eye(2), [0], [0]
        value = quantum.density_matrix_element(*arguments)
        gf.unpatch_thewalrus()
        assert value == quantum.density_matrix_element(*arguments)


@pytest.mark.usefixtures("patched")
@pytest.mark.filterwarnings("ignore::gbsfast.PrecisionWarning")
class TestSamplers:
    def test_odd_numbers(self):
        vacuum = np.eye(2)
        assert samples.hafnian_sample_state(vacuum, 1e1, max_photons=np.inf).shape == (10, 1)
        assert samples.hafnian_sample_state(vacuum, 1.5, hbar=np.array(2.0)).shape == (2, 1)
        assert samples.hafnian_sample_graph(np.ones((3, 3)), 0).tolist() == [[0, 0, 0]]
        clicks = samples.torontonian_sample_state(9 * np.eye(8), 50, max_photons=2.5)
        assert (clicks.dtype, clicks.sum(1).max()) == (np.int8, 2)

    def test_the_last_mode_stays_below_the_cutoff(self):
        np.random.seed(0)
        patterns = samples.hafnian_sample_state(3 * np.eye(4), 20_000, cutoff=2)
        assert np.bincount(patterns[:, 0]) / 20_000 == pytest.approx(
            [4 / 7, 2 / 7, 1 / 7], abs=0.015
        )
        assert np.bincount(patterns[:, 1]) / 20_000 == pytest.approx([2 / 3, 1 / 3], abs=0.015)

    @pytest.mark.parametrize("mean", [10, 100])
    def test_a_displacement_beyond_the_cutoff(self, mean):
        np.random.seed(0)
        patterns = samples.hafnian_sample_state(np.eye(2), 20, mean=np.array([mean, 0.0]))
        assert (patterns.shape, patterns.max()) == ((20, 1), 4)
