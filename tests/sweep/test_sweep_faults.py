"""Nothing is lost, and nothing is done twice."""

import os
import signal

import gbsfast as gf
import networkx as nx
import psutil
import pytest
from sweeps import GRIDS, TILINGS, column, graph6, records, start, wait_for_lines
from systems import needs_signals

MANY = 600


@pytest.fixture
def spec(save):
    save(graph6(nx.gnp_random_graph(26, 0.5, seed) for seed in range(MANY)), "many.g6")
    return save('task = "count"\ngraphs = ["many.g6"]\n', "spec.toml")


def assert_resumes(spec, out):
    before = (out / "results.jsonl").read_bytes()
    whole = before[: before.rindex(b"\n") + 1]
    assert 0 < whole.count(b"\n") < MANY
    result = gf.sweep(spec, out)
    assert (out / "results.jsonl").read_bytes().startswith(whole)
    assert sorted(line["index"] for line in records(out)) == list(range(MANY))
    graphs = gf.read_graphs(spec.parent / "many.g6")
    assert column(result) == [gf.count_perfect_matchings(graph) for graph in graphs]


@pytest.mark.parametrize("stop", ["kill", pytest.param("interrupt", marks=needs_signals)])
def test_a_killed_sweep_resumes(spec, tmp_path, stop):
    with start(spec, "--out", tmp_path / "out") as process:
        wait_for_lines(tmp_path / "out/results.jsonl", 20)
        process.kill() if stop == "kill" else process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate()[1]
    assert_resumes(spec, tmp_path / "out")


def test_a_full_disk(spec, tmp_path):
    resource = pytest.importorskip("resource", reason="limits the size of files")

    def fill_up():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    with start(spec, "--out", tmp_path / "out", preexec_fn=fill_up, env=environment) as process:
        (message,) = process.communicate()[1].splitlines()
    assert process.returncode == 1
    assert "results.jsonl" in message
    assert "resume" in message
    assert_resumes(spec, tmp_path / "out")


def test_a_second_process_is_refused(spec, tmp_path):
    with start(spec, "--out", tmp_path / "out") as process:
        wait_for_lines(tmp_path / "out/results.jsonl", 1)
        psutil.Process(process.pid).suspend()
        try:
            with pytest.raises(ValueError, match="already running"):
                gf.sweep(spec, tmp_path / "out")
        finally:
            psutil.Process(process.pid).resume()
        process.communicate()
    assert (process.returncode, len(records(tmp_path / "out"))) == (0, MANY)


def test_a_line_torn_at_any_byte(tmp_path):
    journal = gf.sweep(GRIDS, tmp_path).journal
    lines = journal.read_bytes().splitlines(keepends=True)
    for kept in (b"", b"".join(lines[:7])):
        for length in [*range(0, len(lines[7]), 23), len(lines[7]) - 1]:
            journal.write_bytes(kept + lines[7][:length])
            assert column(gf.sweep(GRIDS, tmp_path)) == TILINGS
            assert journal.read_bytes().startswith(kept)
            assert len({line["id"] for line in records(tmp_path)}) == len(records(tmp_path)) == 8


def test_a_damaged_line_is_computed_again(tmp_path):
    journal = gf.sweep(GRIDS, tmp_path).journal
    journal.write_bytes(journal.read_bytes().replace(b'"34"', b"\0\0\0\0"))
    with pytest.warns(gf.InputWarning, match="first line 2"):
        result = gf.sweep(GRIDS, tmp_path)
    assert (result.computed, column(result)) == (1, TILINGS)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'{"my": "data"}', "not a sweep's journal"),
        (b'{"format": "gbsfast.sweep", "version": 2}\n', "Upgrade"),
    ],
)
def test_a_file_that_is_not_ours_is_left_alone(tmp_path, save, content, message):
    path = save(content, "results.jsonl")
    with pytest.raises(ValueError, match=message):
        gf.sweep(GRIDS, tmp_path)
    assert path.read_bytes() == content


def test_an_extended_spec_computes_only_what_is_new(tmp_path):
    before = gf.sweep(GRIDS, tmp_path).journal.read_bytes()
    graphs = [{"family": "complete", "vertices": 4}, *GRIDS["graphs"]]
    wider = {"task": "count", "graphs": graphs, "options": {"method": ["frontier", "auto"]}}
    result = gf.sweep(wider, tmp_path)
    assert (result.points, result.computed) == (18, 10)
    assert result.journal.read_bytes().startswith(before)


def test_a_point_is_its_content(tmp_path, save):
    def run(text, name):
        result = gf.sweep({"task": "count", "graphs": [save(text, name)]}, tmp_path / "out")
        return result.computed, column(result)

    assert run("0 1\n1 2\n2 3\n", "a.edges") == (1, [1])
    assert run("# moved\n0 1\n1 2\n2 3\n", "b.edges") == (0, [1])
    assert run("0 1\n1 2\n2 3\n3 0\n", "a.edges") == (1, [2])
