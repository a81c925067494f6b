"""What goes wrong on a real cluster."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import distributed
import gbsfast as gf
import pytest
from clusters import Cluster, wait_until
from gbsfast import _core
from gbsfast._sweep import roster
from gbsfast._sweep.agenda import Agenda
from gbsfast._sweep.folder import Folder
from gbsfast._sweep.jobs import Machine, run_job
from gbsfast._sweep.spec import read_spec
from sweeps import GRIDS, TILINGS, column, records, start, wait_for_lines
from systems import needs_signals
from twins import gaussian

NO_LIBRARY = "import sys; sys.modules['gbsfast'] = None"
OLD_LIBRARY = "import gbsfast; gbsfast.__version__ = '0.0.1'"
SPEC = 'task = "count"\ngraphs = [{ family = "grid", rows = [2, 4, 6, 8], columns = [4, 8] }]\n'


def before_each_point(*statements):
    """The setup of a worker that runs these statements, which may use `vertices`."""
    return f"""
import os, pathlib, time
from gbsfast._sweep import jobs
compute = jobs._compute
def patched(point):
    vertices = point.subject.sizes.get("vertices")
    {"; ".join(statements)}
    return compute(point)
jobs._compute = patched
"""


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    try:
        with distributed.Client(cluster.address, set_as_default=False) as cluster.client:
            yield cluster
    finally:
        cluster.end(cluster.processes)


@pytest.fixture
def cluster(shared, monkeypatch):
    """It has no workers yet."""
    monkeypatch.setattr(roster, "CALL_SECONDS", 0.05)
    monkeypatch.setattr(roster, "_NO_WORKER_SECONDS", 0.2)
    yield shared
    shared.end(shared.processes[1:])
    del shared.processes[1:]
    wait_until(lambda: not shared.client.nthreads())


@pytest.fixture
def background(cluster):
    """Starts a sweep on a thread."""
    with closing(distributed.Client(cluster.address, set_as_default=False)) as client:
        pool = ThreadPoolExecutor(1)
        yield lambda *given, **options: pool.submit(gf.sweep, *given, client=client, **options)
    pool.shutdown()


def test_waiting_does_not_count_against_the_timeout(cluster, tmp_path):
    # This worker's own clock all but stands still, so only the time in the queue could count.
    cluster.add_worker(
        "import time, types; from gbsfast._sweep import jobs\n"
        "jobs.time = types.SimpleNamespace(perf_counter=lambda: time.perf_counter() / 1000)"
    )
    matrix, other_work = gaussian(46), []

    def hold_up_the_shards(done):
        if not other_work:
            other_work.append(cluster.client.submit(time.sleep, 1, priority=1, pure=False))

    spec = {"task": "hafnian", "graphs": [matrix]}
    result = gf.sweep(spec, tmp_path, client=cluster.client, timeout=1, progress=hold_up_the_shards)
    assert column(result, "status") == ["ok"]
    assert len(records(tmp_path, "shards.jsonl")) >= 4


@pytest.mark.parametrize(("slots", "status"), [(1, "timeout"), (4, "ok")])
def test_shards_count_side_by_side_against_the_timeout(tmp_path, slots, status):
    spec = read_spec({"task": "hafnian", "graphs": [gaussian(46)]})
    with Folder(tmp_path).opened() as journals:
        agenda = Agenda(spec, journals, 1000.0, False, None)
        agenda.slots = slots
        first = agenda.take()
        split, _ = run_job(first, Machine())
        agenda.settle(first, split, 0.0)
        while job := agenda.take():
            agenda.settle(job, run_job(job, Machine())[0], 3000 / split.shards if job.shard else 0)
    assert [line["status"] for line in records(tmp_path)] == [status]


def test_loading_scipy_does_not_count_against_the_timeout(cluster, tmp_path):
    # On this worker's clock, time passes only when a part of SciPy is loaded.
    cluster.add_worker(
        "import sys, types; from gbsfast._sweep import jobs\n"
        "clock = lambda: sum(name.startswith('scipy') for name in list(sys.modules))\n"
        "jobs.time = types.SimpleNamespace(perf_counter=clock)"
    )
    spec = {"task": "encode", "graphs": [{"family": "grid", "rows": 4, "columns": 4}]}
    assert column(gf.sweep(spec, tmp_path, client=cluster.client, timeout=1), "status") == ["ok"]


@pytest.mark.parametrize(("threads", "most"), [(1, 3), (2, 4)])
def test_only_the_point_that_kills_workers_fails(cluster, background, tmp_path, threads, most):
    # The pauses keep healthy points on the worker until the deadly one strikes.
    setup = before_each_point(
        "time.sleep(0.1 if vertices == 2 else 0.4)", "vertices != 2 or os._exit(1)"
    )
    spec = {"task": "count", "graphs": [{"family": "grid", "rows": 2, "columns": [1, 2, 3]}]}
    sweep = background(spec, tmp_path)
    while not sweep.done():
        worker = cluster.add_worker(setup, threads)
        wait_until(lambda worker=worker: sweep.done() or not worker.is_alive())
    assert column(sweep.result()) == [None, 2, 3]
    assert "died" in column(sweep.result(), "reason")[0]
    assert 3 <= [process.exitcode for process in cluster.processes].count(1) <= most


def test_a_count_gets_a_whole_worker_before_it_is_refused_for_memory(cluster, tmp_path):
    # They need 2 MB, 122 MB and 908 MB, and each thread's share is 50 MB.
    sides = [(4, 4), (12, 14), (14, 14)]
    graphs = [{"family": "torus", "rows": rows, "columns": columns} for rows, columns in sides]
    spec = {"task": "count", "graphs": graphs, "options": {"method": "frontier"}}
    cluster.add_worker(threads=16, memory="600MB")
    result = gf.sweep(spec, tmp_path, client=cluster.client)
    assert column(result, "status") == ["ok", "ok", "too_large"]
    assert "the worker's memory_limit leaves" in column(result, "reason")[2]


@pytest.mark.parametrize(
    ("setup", "error", "message"),
    [
        (NO_LIBRARY, ImportError, "cannot import gbsfast"),
        (OLD_LIBRARY, ValueError, "has gbsfast 0.0.1"),
    ],
)
def test_the_party_that_differs_is_named(cluster, tmp_path, setup, error, message):
    client = cluster.client
    cluster.add_worker(setup)
    client.wait_for_workers(1)
    (address,) = client.nthreads()
    with pytest.raises(error, match=f"The worker at {address} {message}"):
        gf.sweep(GRIDS, tmp_path, client=client)
    client.run_on_scheduler(exec, setup, {})
    try:
        with pytest.raises(error, match=f"The scheduler at {cluster.address} {message}"):
            gf.sweep(GRIDS, tmp_path, client=client)
    finally:
        client.run_on_scheduler(exec, "import sys; del sys.modules['gbsfast']", {})
    assert not (tmp_path / "results.jsonl").exists()


def test_late_workers_are_awaited_and_checked(cluster, background, tmp_path, caplog):
    gate = tmp_path / "gate"
    sweep = background(GRIDS, tmp_path / "out")
    wait_until(lambda: "Waiting for workers" in caplog.text)
    # An adaptive cluster asks this to decide whether to start a worker.
    assert cluster.client.sync(cluster.client.scheduler.adaptive_target) == 1
    hold = f"[time.sleep(0.01) for _ in iter(pathlib.Path({str(gate)!r}).exists, True)]"
    cluster.add_worker(before_each_point(hold))
    wait_until(lambda: "goes on" in caplog.text)
    cluster.add_worker(f"{OLD_LIBRARY}\n{before_each_point('1 / 0')}")
    wait_until(lambda: "has gbsfast 0.0.1" in caplog.text)
    gate.touch()
    assert column(sweep.result(120)) == TILINGS
    cluster.end(cluster.processes[1:])
    assert background(GRIDS, tmp_path / "out").result(120).computed == 0


def test_a_late_worker_with_fewer_instructions_still_shares_a_sum(cluster, tmp_path):
    def replace_the_worker(done):
        if done > 0.2 and first.is_alive():
            cluster.end([first])
            cluster.add_worker(f"import os; os.environ['GBSFAST_SIMD'] = {narrower!r}")

    if _core.simd_level() == "scalar":
        pytest.skip("This machine has one instruction set.")
    narrower = _core.simd_levels()[-2]
    first = cluster.add_worker()
    spec = {"task": "hafnian", "graphs": [gaussian(46)]}
    result = gf.sweep(spec, tmp_path, client=cluster.client, progress=replace_the_worker)
    assert column(result, "hafnian") == [pytest.approx(gf.hafnian(gaussian(46)), rel=1e-9)]
    assert len({line["sum"] for line in records(tmp_path, "shards.jsonl")}) == 2


def test_a_worker_that_is_busy_with_other_work_holds_nothing_up(cluster, tmp_path):
    client = cluster.client
    for _ in range(2):
        cluster.add_worker()
    client.wait_for_workers(2)
    other_work = client.submit(time.sleep, 600, pure=False)
    wait_until(lambda: any(client.processing().values()))
    assert column(gf.sweep(GRIDS, tmp_path, client=client)) == TILINGS
    assert not other_work.done()


def test_an_interrupted_sweep_frees_its_workers(cluster, tmp_path):
    def interrupt(done):
        wait_until(lambda: (tmp_path / "begun").exists())
        raise KeyboardInterrupt

    def count_running(dask_worker):
        return dask_worker.state.executing_count

    mark = f"vertices == 4 or pathlib.Path({str(tmp_path / 'begun')!r}).touch()"
    cluster.add_worker(before_each_point(mark), threads=2)
    graphs = [{"family": "gnp", "vertices": [4, 300], "p": 0.9}]
    spec = {"task": "estimate", "graphs": graphs, "options": {"samples": 10**6}}
    with pytest.raises(KeyboardInterrupt):
        gf.sweep(spec, tmp_path / "out", client=cluster.client, progress=interrupt)
    wait_until(lambda: not any(cluster.client.run(count_running).values()))


@pytest.mark.parametrize("stop", ["kill", "terminate"])
def test_a_lost_scheduler_leaves_a_line_and_a_journal(tmp_path, save, stop):
    cluster, out = Cluster(tmp_path), tmp_path / "out"
    try:
        cluster.add_worker(before_each_point("vertices < 48 or time.sleep(600)"))
        with start(save(SPEC, "spec.toml"), "--out", out, "--scheduler", cluster.address) as sweep:
            wait_for_lines(out / "results.jsonl", 1)
            getattr(cluster.scheduler, stop)()
            *notes, error = sweep.communicate(timeout=120)[1].splitlines()
    finally:
        cluster.end(cluster.processes)
    assert sweep.returncode == 1
    assert error.startswith(f"Error: The connection to the scheduler at {cluster.address} was lost")
    assert all(note.startswith("Note: ") for note in notes), notes
    kept = len(records(out))
    result = gf.sweep(GRIDS, out)
    assert (column(result), result.computed) == (TILINGS, 8 - kept)


@needs_signals
def test_a_local_cluster_prints_nothing_from_its_start_to_ctrl_c(tmp_path):
    graphs = [{"family": "gnp", "vertices": [4, 300], "p": 0.9}]
    spec = {"task": "estimate", "graphs": graphs, "options": {"samples": 10**6}}
    code = f"""
import gbsfast
try:
    gbsfast.sweep({spec}, {str(tmp_path)!r}, workers=1)
except KeyboardInterrupt:
    exit(130)
"""
    command = [sys.executable, "-c", code]
    with subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True) as child:
        try:
            wait_for_lines(tmp_path / "results.jsonl", 1)
        finally:
            os.killpg(child.pid, signal.SIGINT)
        assert (child.communicate(timeout=120)[1], child.returncode) == (b"", 130)
