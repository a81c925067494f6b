"""Threads, signals, progress, memory and imports."""

import signal
import subprocess
import sys
import threading
import time

import gbsfast as gf
import pytest
from twins import gaussian

SETUP = """
import numpy as np, gbsfast as gf
def gaussian(size):
    matrix = np.random.default_rng(0).normal(size=(size, size))
    return matrix + matrix.T
"""


def run_python(code):
    command = [sys.executable, "-c", SETUP + code]
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=60).stdout


LONG_CALLS = {
    "dense": ("x = gaussian(64)", "gf.hafnian(x)"),
    "dense and exact": ("x = gaussian(60) > 0", "gf.hafnian(x)"),
    "pfaffian": ("x = nx.grid_2d_graph(250, 250)", "gf.count_perfect_matchings(x)"),
    "frontier": ("x = nx.grid_graph([4, 5, 100])", "gf.count_perfect_matchings(x)"),
    "search": ("x = nx.random_regular_graph(3, 300, 0)", "gf.plan_count(x)"),
    "permanent": ("x = gaussian(40)", "gf.perm(x)"),
    "torontonian": ("x = gaussian(76) / 50", "gf.tor(x)"),
    "repeated": ("x = gaussian(24)", "gf.hafnian_repeated(x, [4] * 24)"),
    "gradient": ("x = gaussian(56)", "gf.hafnian_grad(x)"),
    "stack": ("x = np.array([gaussian(52)] * 40)", "gf.hafnian(x)"),
    "shots": ("x = gaussian(30)", "gf.samples.hafnian_sample_graph(x, 40, 10**5, None, None)"),
    "sampling": ("x = gaussian(300) > 0", "gf.estimate_perfect_matchings(x, samples=10**7)"),
}


@pytest.mark.parametrize(("setup", "call"), LONG_CALLS.values(), ids=LONG_CALLS)
def test_ctrl_c_stops_a_long_call(setup, call):
    handler = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    code = f"{SETUP}{handler}\nimport networkx as nx\n{setup}\nprint(flush=True)\n{call}"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code], text=True, **pipes) as child:
        try:
            child.stdout.readline()
            time.sleep(0.5)
            child.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in child.communicate(timeout=5)[1]
        finally:
            child.kill()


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


def test_threads_do_not_change_a_bit(monkeypatch):
    matrix = gaussian(32, dtype=complex)
    expected = gf.hafnian(matrix)
    assert gf.hafnian(matrix, threads=1) == gf.hafnian(matrix, threads=3) == expected
    monkeypatch.setenv("GBSFAST_NUM_THREADS", "none")
    with pytest.raises(ValueError, match="GBSFAST_NUM_THREADS"):
        gf.hafnian(matrix)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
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
