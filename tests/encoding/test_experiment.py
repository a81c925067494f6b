"""Counts estimated from simulated and from measured shots."""

import io
import json

import gbsfast as gf
import networkx as nx
import numpy as np
import pytest
from families import edge_removed

K4 = nx.complete_graph(4)
ENCODINGS = {
    "pure": (lambda: gf.encode(edge_removed(4), state="pure"), 2),
    "mixed": (lambda: gf.encode(nx.complete_graph(6), state="mixed"), 15),
    "extended": (lambda: gf.extend(edge_removed(4), 2), 2),
}


@pytest.mark.parametrize(("make", "count"), ENCODINGS.values(), ids=ENCODINGS)
class TestEncodings:
    def test_intervals_and_spread_are_as_promised(self, make, count):
        encoding = make()
        rel_error = 0.05 if encoding.state == "pure" else 0.1
        runs = [encoding.simulate(encoding.shots_needed(rel_error), seed) for seed in range(200)]
        assert 0.92 <= np.mean([run.low <= count <= run.high for run in runs]) <= 0.99
        values = np.array([run.value for run in runs]) / count
        assert values.std() == pytest.approx(rel_error, rel=0.15)
        assert values.mean() == pytest.approx(1, abs=0.02)

    def test_abandoning_shots_changes_nothing(self, make, count):
        encoding = make()
        estimate = encoding.simulate(3000, 5, threads=1)
        assert estimate.hits > 0
        assert encoding.estimate(encoding.sample(3000, 5)) == estimate
        assert encoding.estimate(hits=estimate.hits, shots=3000) == estimate

    def test_loss_biases_the_estimate_as_reported(self, make, count):
        estimate = make().simulate(300_000, 0, 0.5, confidence=0.999)
        assert estimate.low < count * (1 + estimate.loss_bias) < estimate.high
        assert not estimate.low < count < estimate.high


def test_strong_squeezing_stays_affordable():
    encoding = gf.encode(nx.complete_graph(8), state="pure", c=0.9999 / 7)
    assert encoding.max_squeezing_db > 40
    estimate = encoding.simulate(300, 0)
    assert estimate.low <= 105 <= estimate.high


def test_no_hit_gives_an_upper_bound():
    encoding = gf.encode(K4, state="mixed")
    estimate = encoding.estimate(hits=0, shots=20)
    assert estimate.value == estimate.low == 0
    assert (1 - encoding.probability(count=estimate.high)) ** 20 == pytest.approx(0.025)


SHOTS = [[1, 1, 1, 1], [0, 2, 0, 0], [1, 1, 1, 1], [40, 0, 0, 0], [1, 1, 0, 0]]
TEXT = "".join(",".join(map(str, shot)) + "\n" for shot in SHOTS)


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


SAVED = {
    "csv": TEXT,
    "header": "m0,m1,m2,m3\n" + TEXT,
    "title": "Run of 3 May\n\n# detector A\n" + TEXT,
    "spreadsheet": TEXT.replace(",", ",0;").replace("\n", "\r\n").encode("utf-16"),
    "pandas": ",0,1,2,3\n" + "".join(f"{i},{line}\n" for i, line in enumerate(TEXT.split())),
    "savetxt": "".join(" ".join(f"{n:.18e}" for n in shot) + "\n" for shot in SHOTS),
    "json": json.dumps(SHOTS),
    "json object": json.dumps({"samples": SHOTS}),
    "json lines": "\n".join(map(json.dumps, SHOTS)),
    "npy": npy(np.array(SHOTS, np.uint8)),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
@pytest.mark.filterwarnings("ignore:Ignored line 1 as a title:gbsfast.InputWarning")
def test_measured_samples_however_they_are_saved(save, content):
    estimate = gf.encode(K4, state="pure").estimate(save(content, "shots.dat"))
    assert (estimate.hits, estimate.shots) == (2, 5)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (TEXT + "1,1,1\n", "line 6 has 3 entries, but the state has 4 modes"),
        ("1,1,1,1\n\n0,-1,0,0\n", "line 3 has the negative photon number -1"),
        ("1,1,1,1\n0,x,0,0\n", "line 2 has 'x'"),
        ("[[1, 1, 1, 1], [0, 0.5, 0, 0]]", "Row 2 .* fractional photon number 0.5"),
        (npy(np.array([[1, 1, 1, np.nan]])), "Row 1 .* nan"),
        (npy(np.ones((3, 5))), "Row 1 .* 5 entries"),
        ("1,1,1,1\n#N/A,0,0,0\n", "Line 2 holds the spreadsheet error #N/A"),
        ("a,b,c,d\n", "no samples"),
    ],
)
def test_bad_samples_name_the_row(save, content, cause):
    with pytest.raises(ValueError, match=cause):
        gf.encode(K4, state="pure").estimate(save(content, "shots.dat"))


def test_bad_arguments():
    encoding = gf.encode(K4)
    with pytest.raises(ValueError, match="more hits"):
        encoding.estimate(hits=3, shots=2)
    with pytest.raises(TypeError, match="either samples, or hits and shots"):
        encoding.estimate(hits=3)
    with pytest.raises(ValueError, match="between 0 and 1"):
        encoding.simulate(10, transmission=90)


@pytest.mark.parametrize("suffix", ["csv", "npy", "json"])
def test_the_commands_close_the_loop(cli, save, tmp_path, suffix):
    graph, out, plot = (
        save(nx.to_graph6_bytes(K4)),
        tmp_path / f"shots.{suffix}",
        tmp_path / "a.svg",
    )
    assert cli("sample", graph, "--shots", 2000, "--seed", 3, "--out", out).exit_code == 0
    measured = json.loads(cli("estimate", graph, "--samples", out, "--json").stdout)
    simulated = cli("estimate", graph, "--shots", 2000, "--seed", 3, "--json", "--plot", plot)
    assert json.loads(simulated.stdout) == measured
    assert measured["low"] < int(measured["perfect_matchings"]) < measured["high"]
    assert "<svg" in plot.read_text("utf-8")


def test_the_commands_print_rows_and_the_bias(cli, save):
    graph = save(nx.to_graph6_bytes(K4))
    printed = cli("sample", graph, "--shots", 7, "--seed", 0).stdout
    assert np.array_equal(
        np.loadtxt(io.StringIO(printed), delimiter=","), gf.encode(K4).sample(7, 0)
    )
    assert "bias from loss" in cli("estimate", graph, "--shots", 99, "--transmission", 0.8).stdout
    assert "exactly one of" in cli("estimate", graph).stderr
