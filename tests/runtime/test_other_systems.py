"""The ways of Windows and macOS, simulated."""

import errno
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import gbsfast as gf
import networkx as nx
import numpy as np
import psutil
import pytest
from children import run_python
from gbsfast._sweep import lock
from sweeps import GRIDS, TILINGS, column
from systems import NumpyOnWindows


def deny(path, *_):
    raise PermissionError(errno.EACCES, "Access is denied", os.fspath(path))


def test_default_integers_of_32_bits(save, tmp_path, monkeypatch):
    """The products of two vertex numbers pass 2**32."""
    size = 70_000
    rows = [f"{(v - 1) % size + 1} {(v + 1) % size + 1}\n" for v in range(size)]
    graphs = [
        save("".join(f"v{v} v{(v + 1) % size}\n" for v in range(size)), "cycle.edges"),
        save(f"{size} {size}\n" + "".join(rows), "cycle.metis"),
        nx.cycle_graph(size),
    ]
    spec = {"task": "count", "graphs": [{"family": "grid", "rows": 1, "columns": size}]}

    def results(out):
        counts = [gf.count_perfect_matchings(graph) for graph in graphs]
        counts += [*column(gf.sweep(spec, out)), gf.perm([[2**30] * 2] * 2)]
        encoding = gf.encode(nx.complete_graph(4))
        return counts, encoding.simulate(5000, seed=0).value, gf.extend_complete(200, 10**6).modes

    usual = results(tmp_path / "usual")
    assert usual[0] == [2, 2, 2, 1, 2**61]
    for name, module in list(sys.modules.items()):
        if name.startswith("gbsfast.") and vars(module).get("np") is np:
            monkeypatch.setattr(module, "np", NumpyOnWindows())
    assert results(tmp_path / "narrow") == usual


def test_a_stack_of_half_a_megabyte():
    """macOS gives a thread that much, and Windows a program twice as much."""
    code = """
import threading, networkx as nx
def work():
    print(gf.count_perfect_matchings(nx.circular_ladder_graph(10_000)) % 10)
    print(gf.count_perfect_matchings(nx.circulant_graph(2000, [1, 3]), method="frontier") > 0)
    print(round(gf.hafnian(np.full((30, 30), 1 + 0j), loop=True, method="dense").imag))
    print(round(gf.perm(np.ones((12, 12), complex)).real), gf.tor(np.eye(24) / 1e6) > 0)
    print(gf.hafnian_repeated([[0, 1], [1, 0]], [300, 300]) % 10)
    print(gf.samples.hafnian_sample_graph(gaussian(12), 6, 50, None, None, seed=0).sum() % 2)
threading.stack_size(2**19)
threading.Thread(target=work).start()
"""
    assert run_python(code).split() == ["9", "True", "0", "479001600", "True", "0", "0"]


def test_a_sweep_without_fcntl(tmp_path, monkeypatch):
    # filelock chooses its kind of lock when it is imported.
    gf.sweep(GRIDS, tmp_path / "first")
    monkeypatch.setattr(lock, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setitem(sys.modules, "fcntl", None)
    assert column(gf.sweep(GRIDS, tmp_path / "second")) == TILINGS


def test_no_file_stays_open(save, tmp_path):
    """Windows could neither delete nor replace it."""
    spec = {"task": "count", "graphs": [save("0 1\n")]}
    result = gf.sweep(spec, tmp_path / "out", export=tmp_path / "rows.parquet")
    assert column(result) == [1]
    with pytest.raises(ValueError, match=r"shots\.csv") as kept:
        gf.encode(nx.complete_graph(4)).estimate(save("1,1,1,1\n1,x\n", "shots.csv"))
    opened = [Path(file.path) for file in psutil.Process().open_files()]
    assert not [path for path in opened if tmp_path.resolve() in path.parents], kept


def test_an_export_that_is_open_elsewhere(save, tmp_path, monkeypatch):
    table = save("earlier", "rows.csv")
    monkeypatch.setattr(Path, "replace", deny)
    with pytest.raises(PermissionError, match="close it there"):
        gf.sweep(GRIDS, tmp_path / "out", export=table)
    assert (table.read_bytes(), sorted(os.listdir(tmp_path))) == (b"earlier", ["out", "rows.csv"])  # noqa: PTH208


def test_a_folder_is_not_called_forbidden(save, tmp_path, monkeypatch):
    graph = save("0 1\n")
    monkeypatch.setattr(Path, "open", deny)
    with pytest.raises(IsADirectoryError):
        gf.read_graph(tmp_path)
    with pytest.raises(PermissionError):
        gf.read_graph(graph)


def test_an_input_is_not_overwritten_under_another_name(cli, save, tmp_path):
    """A link stands in for a file system that ignores case."""
    graph, alias = save("0,1\n", "graph.csv"), tmp_path / "other.csv"
    alias.hardlink_to(graph)
    assert "is the graph file" in cli("sample", graph, "--shots", 1, "--out", alias).stderr
    with pytest.raises(ValueError, match="one of the inputs"):
        gf.sweep({"task": "count", "graphs": [graph]}, tmp_path / "out", export=alias)
    assert graph.read_bytes() == b"0,1\n"


@pytest.mark.parametrize("path", [r"C:\Users\graph.g6", r"data\new.g6"])
def test_backslashes_in_a_spec(save, tmp_path, path):
    spec = save(f'task = "count"\r\ngraphs = ["{path}"]\r\n'.encode("utf-16"), "spec.toml")
    with pytest.raises(ValueError, match="write paths with /"):
        gf.sweep(spec, tmp_path / "out")
