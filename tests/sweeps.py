"""What the tests of sweeps share."""

import json
import subprocess
import sys
import time

import networkx as nx

GRIDS = {"task": "count", "graphs": [{"family": "grid", "rows": [2, 4, 6, 8], "columns": [4, 8]}]}
# Domino tilings, OEIS A099390.
TILINGS = [5, 34, 36, 2245, 281, 167089, 2245, 12988816]


def records(folder, name="results.jsonl"):
    return [json.loads(line) for line in (folder / name).read_bytes().splitlines()]


def column(result, name="perfect_matchings"):
    return [row[name] for row in result.rows()]


def graph6(graphs):
    return b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs)


def start(*arguments, **options):
    command = [sys.executable, "-m", "gbsfast", "sweep", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(command, **pipes, **options)


def wait_for_lines(path, count):
    deadline = time.monotonic() + 120
    while not path.exists() or path.read_bytes().count(b"\n") < count:
        assert time.monotonic() < deadline
        time.sleep(0.005)
