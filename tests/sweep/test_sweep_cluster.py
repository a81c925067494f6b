"""Real local Dask clusters, and large sums in shards."""

import os

import dask
import distributed
import gbsfast as gf
import numpy as np
import psutil
import pytest
from sweeps import GRIDS, TILINGS, column, records, start, wait_for_lines
from twins import gaussian

LARGE = {
    "hafnian": (gf.hafnian, gaussian(46)),
    "permanent": (gf.perm, gaussian(56, dtype=complex)[:28, 28:]),
    "torontonian": (gf.tor, 0.9 * np.eye(54) + gaussian(54) / 400),
}


@pytest.fixture(scope="module")
def client():
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        # On a busy machine, a killed worker may take longer to come back than Dask waits for it.
        dask.config.set({"distributed.deploy.lost-worker-timeout": "10m"}),
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def killing_a_worker(client):
    victims = [min(client.run(os.getpid).values())]

    def progress(done):
        if done > 0.2 and victims:
            psutil.Process(victims.pop()).kill()

    return progress, victims


def test_joining_by_address(client, tmp_path):
    assert column(gf.sweep(GRIDS, tmp_path, scheduler=client.scheduler.address)) == TILINGS


def test_a_killed_worker_changes_nothing(client, tmp_path):
    graphs = [{"family": "gnp", "vertices": 30, "p": 0.5, "seed": list(range(150))}]
    spec = {"task": "estimate", "graphs": graphs, "options": {"samples": 2000}}
    client.wait_for_workers(2)
    progress, victims = killing_a_worker(client)
    shared = gf.sweep(spec, tmp_path / "shared", client=client, progress=progress)
    assert (victims, len(records(tmp_path / "shared")), shared.statuses["ok"]) == ([], 150, 150)
    assert column(shared, "value") == column(gf.sweep(spec, tmp_path / "alone"), "value")


@pytest.mark.parametrize("task", LARGE)
def test_shards_give_the_bits_of_one_call(client, tmp_path, task):
    function, matrix = LARGE[task]
    client.wait_for_workers(2)
    progress = killing_a_worker(client)[0] if task == "hafnian" else None
    spec = {"task": task, "graphs": [matrix]}
    result = gf.sweep(spec, tmp_path, client=client, progress=progress)
    assert len(records(tmp_path, "shards.jsonl")) >= 4
    assert column(result, task) == [function(matrix)]


def test_an_exact_sum_resumes_between_its_shards(tmp_path):
    def interrupt(done):
        if len(records(tmp_path, "shards.jsonl") if done else ()) == 6:
            raise KeyboardInterrupt

    spec = {"task": "hafnian", "graphs": [np.ones((44, 44), int)], "options": {"method": "dense"}}
    with pytest.raises(KeyboardInterrupt):
        gf.sweep(spec, tmp_path, progress=interrupt)
    assert not (tmp_path / "results.jsonl").exists()
    assert column(gf.sweep(spec, tmp_path), "hafnian") == [np.prod(range(1, 44, 2), dtype=object)]
    ids = [line["id"] for line in records(tmp_path, "shards.jsonl")]
    assert len(set(ids)) == len(ids) > 6


def test_our_own_cluster_listens_on_loopback_and_ends_with_us(save, tmp_path):
    graphs = f'{{ family = "gnp", vertices = 40, p = 0.5, seed = {list(range(200))} }}'
    spec = save(f'task = "count"\ngraphs = [{graphs}]\n', "spec.toml")
    with start(spec, "--out", tmp_path / "out", "--workers", 2) as process:
        try:
            wait_for_lines(tmp_path / "out/results.jsonl", 1)
            children = psutil.Process(process.pid).children(recursive=True)
            family = [psutil.Process(process.pid), *children]
            sockets = [socket for member in family for socket in member.net_connections()]
        finally:
            process.kill()
    assert {socket.laddr.ip for socket in sockets if socket.status == "LISTEN"} == {"127.0.0.1"}
    alive = psutil.wait_procs(children, timeout=10)[1]
    assert [child for child in alive if child.status() != "zombie"] == []
