"""A Dask scheduler and workers as processes of their own, on loopback."""

import importlib
import json
import multiprocessing
import os
import sys
import time

import dask

LOOPBACK = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
# Importing Dask anew would cost each process a second.
FORKS = multiprocessing.get_context("spawn" if sys.platform == "win32" else "forkserver")
if sys.platform != "win32":
    FORKS.set_forkserver_preload(["distributed", "gbsfast._sweep", "networkx", "pytest"])


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def _serve(role, options, setup, log):
    os.dup2(os.open(log, os.O_WRONLY | os.O_CREAT), 2)
    dask.config.set({"temporary-directory": str(log.parent)})
    exec(setup, {})
    importlib.import_module(f"distributed.cli.dask_{role}").main([*LOOPBACK, *map(str, options)])


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []
        file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", ("--port", 0, "--scheduler-file", file), "")
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def _start(self, role, options, setup):
        log = self.folder / f"{role}-{len(self.processes)}.log"
        process = FORKS.Process(target=_serve, args=(role, options, setup, log))
        process.start()
        self.processes.append(process)
        return process

    def add_worker(self, setup="", threads=1, memory=0):
        """It runs the code `setup` first. Nothing restarts it."""
        options = (self.address, "--no-nanny", "--nthreads", threads, "--memory-limit", memory)
        return self._start("worker", options, setup)

    def end(self, processes):
        for process in processes:
            process.kill()
            process.join()
