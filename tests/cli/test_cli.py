"""The command line."""

import json
import os
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import gbsfast as gf
import networkx as nx
import numpy as np
import pytest
import scipy.sparse

K4 = np.ones((4, 4), int) - np.eye(4, dtype=int)
CORONENE = Path(__file__).parents[2] / "examples" / "coronene.edges"


def test_count(cli):
    assert "perfect matchings  20\n" in cli("count", CORONENE).stdout
    result = json.loads(cli("count", "-", "--json", stdin=CORONENE.read_bytes()).stdout)
    assert (result["perfect_matchings"], result["vertices"], result["edges"]) == ("20", 24, 30)


def test_numpy_and_scipy_files(cli, tmp_path):
    np.save(tmp_path / "a.npy", np.asfortranarray(K4, ">f4"))
    scipy.sparse.save_npz(tmp_path / "b.npz", scipy.sparse.coo_array(K4))
    np.savez_compressed(tmp_path / "c.npz", adjacency=K4, names=np.arange(4))
    for path in tmp_path.iterdir():
        assert json.loads(cli("count", path, "--json").stdout)["perfect_matchings"] == "3"


def test_encode(cli, tmp_path):
    np.savetxt(tmp_path / "k4.txt", K4)
    arguments = ("encode", tmp_path / "k4.txt", "--state", "pure", "--tune", "shift")
    assert "0.042001" in cli(*arguments).stdout
    result = json.loads(cli(*arguments, "--json").stdout)
    assert (result["state"], result["modes"], result["shots_needed"]) == ("pure", 4, 57022)
    assert [result[key] for key in ("c", "d", "probability")] == pytest.approx(
        [0.3585686, 2 / 3, 0.04200140], rel=1e-6
    )


def test_info(cli):
    result = json.loads(cli("info", "--json").stdout)
    assert result["version"] == gf.__version__
    assert result["simd"] in ("scalar", "neon", "avx2", "avx512")
    assert result["threads"] >= 1


def test_info_on_shots(cli, save):
    path = save("time,m1,m0,count\n0.5,1,0,7\n0.75,2,2,5\n")
    result = json.loads(cli("info", "--samples", path, "--json").stdout)
    assert result["columns"] == ["ignored", "mode 1", "mode 0", "count"]
    assert (result["modes"], result["shots"], result["tallied"]) == (2, 12, True)


def test_notes_go_beside_the_result(cli, save):
    path = save("1 2\n2 2\n3 4\n4 1\n")
    assert cli("count", path).stderr == "Note: Ignored 1 self-loop.\n"
    assert json.loads(cli("count", path, "--json").stdout)["notes"] == ["Ignored 1 self-loop."]


@pytest.mark.parametrize(
    ("arguments", "content", "cause"),
    [
        (["count", "absent.txt"], None, "absent.txt: No such file"),
        (["count", "."], None, "directory"),
        (["count"], None, "Missing argument"),
        (["cuont"], None, "No such command"),
        (["count", "--threads", "0"], "1 2\n", "--threads"),
        (["count"], b"\x93NUMPY\x01", "graph.txt"),
        (["count"], b"PK\x03\x04 broken", "zip archive that is damaged"),
        (["count"], b"\x1f\x8b broken", "gzip"),
        (["encode"], "a b\nb c\n", "odd number"),
        (["encode"], "a b\na c\na d\n", "no perfect matching"),
        (["encode", "--c", "2"], "1 2\n", "0 < c < 1"),
    ],
)
def test_a_mistake_gets_one_line(cli, save, arguments, content, cause):
    result = cli(*arguments, *([save(content)] if content else []))
    assert result.exit_code != 0
    assert not result.stdout
    assert result.stderr.count("\n") == 1
    assert cause in result.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="needs a terminal and Linux's end-of-file")
def test_a_terminal_shows_progress_and_ctrl_c_is_quiet(tmp_path):
    import fcntl
    import pty
    import signal
    import struct
    import termios

    upper = np.triu(np.random.default_rng(0).random((58, 58)) < 0.5, 1)
    np.save(tmp_path / "dense.npy", upper | upper.T)
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    with subprocess.Popen(
        [sys.executable, "-m", "gbsfast", "count", tmp_path / "dense.npy"],
        stderr=terminal,
    ) as child:
        try:
            os.close(terminal)
            assert b"%|" in os.read(screen, 1000)
            child.send_signal(signal.SIGINT)
            assert child.wait(timeout=5) == 130
        finally:
            child.kill()
            os.close(screen)


def test_circuit_and_its_exports(cli, tmp_path):
    np.save(graph := tmp_path / "k4.npy", K4)
    expected = gf.encode(K4, c=0.2).circuit()
    assert "two_mode_squeezer 1 2" in cli("circuit", graph, "--c", 0.2).stdout
    exports = ("--out", tmp_path / "k4.xbb", "--draw", tmp_path / "k4.png")
    result = cli("circuit", graph, "--c", 0.2, "--json", *exports)
    assert gf.Circuit.from_json(result.stdout) == expected
    assert (tmp_path / "k4.xbb").read_text("utf-8") == expected.to_blackbird()
    assert (tmp_path / "k4.png").read_bytes().startswith(b"\x89PNG")


def test_extend(cli, tmp_path):
    arguments = ("extend", "--complete", 40, "--n", 16, "--max-squeezing-db", 10, "--json")
    assert json.loads(cli(*arguments).stdout)["probability"] == pytest.approx(3.765262e-5)
    assert "0.0075267" in cli("extend", "--edge-removed", 20, "-n", 16).stdout
    assert "gains nothing" in cli("extend", CORONENE, "-n", 2, "-o", tmp_path / "c.json").stderr
    assert gf.Circuit.from_json((tmp_path / "c.json").read_text("utf-8")).modes == 48
    assert "exactly one" in cli("extend", "-n", 2).stderr


def test_count_prints_any_number_of_digits(cli, save):
    squares = "".join(f"{v} {v // 4 * 4 + (v + 1) % 4}\n" for v in range(4 * 15_000))
    printed = json.loads(cli("count", save(squares), "--json").stdout)["perfect_matchings"]
    assert len(printed) == 4516
    assert int(Decimal(printed)) == 2**15_000


def test_count_plans_refuses_and_estimates(cli, save):
    path = save(nx.to_graph6_bytes(nx.gnp_random_graph(120, 0.5, 0)))
    plan = json.loads(cli("count", path, "--plan", "--json").stdout)
    assert (plan["method"], plan["seconds"] > 1e9) == ("dense", True)
    assert "years" in cli("count", path, "--plan").stdout
    refusal = cli("count", path)
    assert (refusal.exit_code, "--estimate" in refusal.stderr) == (1, True)
    options = ("--estimate", "--samples", 500, "--seed", 1, "--json")
    estimate = json.loads(cli("count", path, *options).stdout)
    assert estimate["value"] == gf.estimate_perfect_matchings(path, samples=500, seed=1).value
    assert estimate["low"] < estimate["value"] < estimate["high"]


@pytest.mark.parametrize(
    ("text", "flags", "expected"),
    [
        ("1 2\n2 3\n", [], "2"),
        ("1 2\n2 3\n", ["--loop"], "5"),
        ("0;1,5\n1,5;0\n", [], "1.5"),
        ("0 1+2j\n1+2j 0\n", [], "(1+2j)"),
        (
            "%%MatrixMarket matrix coordinate integer symmetric\n2 2 3\n1 1 4\n2 1 2\n2 2 3\n",
            ["--loop"],
            "14",
        ),
    ],
)
def test_hafnian_of_a_file(cli, save, text, flags, expected):
    assert json.loads(cli("hafnian", save(text), "--json", *flags).stdout)["hafnian"] == expected
