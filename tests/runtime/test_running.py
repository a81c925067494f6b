"""Threads, signals, progress, memory and imports."""

import multiprocessing
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import gbsfast as gf
import networkx as nx
import numpy as np
import pytest
from children import SETUP, run_python
from states import click_matrix, squeezed
from systems import needs_proc, needs_signals
from twins import gaussian

LONG_CALLS = {
    "dense": ("x = gaussian(64)", "gf.hafnian(x)"),
    "dense and exact": ("x = gaussian(60) > 0", "gf.hafnian(x)"),
    "pfaffian": ("x = nx.grid_2d_graph(250, 250)", "gf.count_perfect_matchings(x)"),
    "frontier": ("x = nx.grid_graph([4, 5, 100])", "gf.count_perfect_matchings(x)"),
    "search": ("x = nx.random_regular_graph(3, 100_000, 0)", "gf.plan_count(x)"),
    "permanent": ("x = gaussian(40)", "gf.perm(x)"),
    "torontonian": ("x = gaussian(76) / 50", "gf.tor(x)"),
    "repeated": ("x = gaussian(24)", "gf.hafnian_repeated(x, [4] * 24)"),
    "gradient": ("x = gaussian(56)", "gf.hafnian_grad(x)"),
    "stack": ("x = np.array([gaussian(52)] * 40)", "gf.hafnian(x)"),
    "shots": ("x = gaussian(30)", "gf.samples.hafnian_sample_graph(x, 40, 10**5, None, None)"),
    "sampling": ("x = gaussian(300) > 0", "gf.estimate_perfect_matchings(x, samples=10**7)"),
    "many copies": ("x = gaussian(2)", "gf.permanent_repeated(x, [3000, 3000])"),
    "minors": ("x = gaussian(60); x[0] = x[:, 0] = 0", "gf.hafnian_grad(x)"),
    "decomposition": ("x = np.eye(3000) + gaussian(3000) / 999", "gf.decompositions.williamson(x)"),
    "large state": ("x = np.eye(3000) * 1.001", "gf.samples.hafnian_sample_state(x, 1)"),
    "fock tensor": ("x = np.eye(2)", "gf.quantum.fock_tensor(x, [25], 2000)"),
    "table of chances": (
        "x = gf.GaussianState(9 * np.eye(4))",
        "x.probabilities(10**4, {0: 10**6})",
    ),
    "covariance": ("x = gf.extend_complete(500, 10)", "x.covariance()"),
}


def interrupted(*arguments):
    """Send Ctrl-C to a child that has printed a line. Return its status and its errors."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    code = "\n".join([SETUP, "import networkx as nx", *arguments])
    with subprocess.Popen([sys.executable, "-c", code], text=True, **pipes) as child:
        try:
            child.stdout.readline()
            time.sleep(0.5)
            child.send_signal(signal.SIGINT)
            errors = child.communicate(timeout=5)[1]
            return child.returncode, errors
        finally:
            child.kill()


@needs_signals
@pytest.mark.parametrize(("setup", "call"), LONG_CALLS.values(), ids=LONG_CALLS)
def test_ctrl_c_stops_a_long_call(setup, call):
    status, errors = interrupted(setup, "print(flush=True)", call)
    assert status == -signal.SIGINT
    assert errors.endswith("KeyboardInterrupt\n")


@needs_signals
def test_the_command_does_not_wait_for_a_factorisation():
    command = "main(['encode', '-'])"
    lines = "''.join(f'{v} {(v + 1) % 4000}\\n' for v in range(4000)).encode()"
    setup = f"import io, sys; sys.stdin = io.TextIOWrapper(io.BytesIO({lines}))"
    outcome = interrupted(setup, "from gbsfast.cli import main; print(flush=True)", command)
    assert (outcome[0], outcome[1].strip()) == (130, "Error: Interrupted.")


@needs_signals
def test_a_program_goes_on_after_ctrl_c_and_ends_cleanly():
    code = """
import signal
signal.signal(signal.SIGALRM, signal.default_int_handler)
matrix, takagi = gaussian(2400), gf.decompositions.takagi
signal.setitimer(signal.ITIMER_REAL, 0.2)
try:
    takagi(matrix)
except KeyboardInterrupt:
    print(gf.hafnian(np.ones((6, 6), int)))
"""
    assert run_python(code) == "15\n"


def every_kernel(threads=None):
    """Each large enough to be shared among threads."""
    run, state = {"threads": threads}, squeezed([0.6] * 16)
    weighted = nx.to_numpy_array(nx.random_regular_graph(3, 100, 0)) * gaussian(100)
    results = [
        gf.hafnian(gaussian(30, dtype=complex), loop=True, **run),
        gf.hafnian(gaussian(30) > 0, **run),
        gf.hafnian(np.array([gaussian(8, seed) for seed in range(500)] * 13), **run),
        gf.hafnian_grad(gaussian(26), **run),
        gf.hafnian_repeated(gaussian(12), [3] * 12, **run),
        gf.perm(gaussian(21), **run),
        gf.tor(click_matrix(state), **run),
        gf.click_probability(state, np.tri(16, dtype=int), **run),
        gf.photon_probability(state, 2 * np.tri(16, dtype=int), **run),
        gf.count_perfect_matchings(nx.grid_2d_graph(30, 30), **run),
        gf.count_perfect_matchings(weighted, **run),
        gf.estimate_perfect_matchings(
            nx.gnp_random_graph(40, 0.5, 0), samples=2000, seed=0, **run
        ).value,
        gf.samples.hafnian_sample_state(state, 100, cutoff=None, max_photons=None, seed=0, **run),
        gf.samples.torontonian_sample_state(state, 100, seed=0, **run),
    ]
    return [np.asarray(result).tolist() for result in results]


@pytest.fixture(scope="module")
def on_one_thread():
    return every_kernel(1)


def test_threads_do_not_change_a_bit(on_one_thread):
    assert every_kernel() == every_kernel(3) == on_one_thread


def test_several_python_threads_at_once(on_one_thread):
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(every_kernel, [None, 1, 2, None])) == [on_one_thread] * 4


@pytest.mark.filterwarnings("ignore:.*fork.*")
@pytest.mark.parametrize(
    "start", sorted({"fork", "spawn"} & {*multiprocessing.get_all_start_methods()})
)
def test_child_processes_of_a_parent_that_has_used_threads(start, on_one_thread):
    every_kernel()
    with multiprocessing.get_context(start).Pool(2) as pool:
        assert pool.map_async(every_kernel, [None, 2]).get(120) == [on_one_thread] * 2


def test_other_threads_run_meanwhile():
    started, answered = threading.Event(), threading.Event()

    def progress(done):
        started.set()
        if answered.is_set():
            raise InterruptedError

    other = threading.Thread(target=lambda: (started.wait(), answered.set()))
    other.start()
    with pytest.raises(InterruptedError):
        gf.hafnian(gaussian(60), progress=progress)
    other.join()


def test_progress_rises_to_one():
    shares = []
    gf.hafnian((gaussian(42) > 0), threads=1, progress=shares.append)
    assert shares == sorted(shares)
    assert 0 <= shares[0] < shares[-1] == 1


def test_the_environment_limits_the_threads(monkeypatch, cli):
    monkeypatch.setenv("GBSFAST_NUM_THREADS", "1")
    assert '"threads": 1' in cli("info", "--json").output
    monkeypatch.setenv("GBSFAST_NUM_THREADS", "none")
    with pytest.raises(ValueError, match="GBSFAST_NUM_THREADS"):
        gf.hafnian(gaussian(4))


@needs_proc
def test_memory_at_size_60():
    code = """
def peak():
    return next(int(line.split()[1]) for line in open("/proc/self/status") if "VmHWM" in line)
def stop(done):
    if done > 0.001:
        print(peak() - before)
        raise SystemExit
matrix = gaussian(60) * 1j
before = peak()
gf.hafnian(matrix, threads=2, progress=stop)
"""
    assert int(run_python(code)) < 50_000


def test_import_loads_numpy_alone():
    loaded = run_python("import sys; print(*sys.modules)").split()
    assert not {"scipy", "networkx", "click", "tqdm", "matplotlib"} & set(loaded)
