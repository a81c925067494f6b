"""Estimates that undo loss: their weights, variance, intervals and tuning."""

import itertools
import json
import math
import pickle
from collections import Counter

import gbsfast as gf
import networkx as nx
import numpy as np
import pytest
from gbsfast._encoding import batches, variance
from lossy_runs import DIAMOND, K4, PAW, SMALL, own_shots, piquasso_shots, repeated, unequal

SIGNED = np.array([[0, 1, -2, 0.5], [1, 0, 1, -1], [-2, 1, 0, 3], [0.5, -1, 3, 0]])
quietly = pytest.mark.filterwarnings("ignore:The shots (do not fit|are too few)")


def success_patterns(encoding, classes):
    """`classes` lists the twins of an extension."""
    if classes is None:
        return np.ones((1, encoding.modes), int)
    vertices = np.array(encoding.mode_vertices)
    choices = (
        itertools.combinations(np.flatnonzero(np.isin(vertices, c)), len(c)) for c in classes
    )
    lit = (np.concatenate(choice) for choice in itertools.product(*choices))
    return np.array([np.bincount(modes, minlength=encoding.modes) for modes in lit])


def plain_weights(shots, successes, transmission):
    """The inverse of binomial thinning, summed over the success patterns."""
    eta = np.asarray(transmission)
    one, none = shots * eta**-shots * (eta - 1) ** (shots - 1).clip(0), (1 - 1 / eta) ** shots
    return sum(np.where(success, one, none).prod(axis=1) for success in successes)


def patterns_up_to(photons, modes):
    bars = np.array(list(itertools.combinations(range(photons + modes), modes)))
    return np.diff(bars, prepend=-1) - 1


DIM = {
    "pure": (lambda: gf.encode(SIGNED, state="pure", c=0.07, d=0.5), None, 14),
    "mixed": (lambda: gf.encode(nx.complete_graph(6), state="mixed", c=0.06, d=1), None, 16),
    "per vertex": (lambda: gf.encode(DIAMOND, state="pure", max_squeezing_db=2), None, 14),
    "clique": (lambda: gf.extend_complete(2, 3, max_squeezing_db=1), [[0, 1]], 8),
    "classes": (lambda: gf.extend(PAW, 2, max_squeezing_db=0.1), [[0, 1], [2], [3]], 6),
}


@pytest.mark.parametrize("is_equal", [True, False])
@pytest.mark.parametrize(("make", "classes", "photons"), DIM.values(), ids=DIM)
class TestAgainstEveryPattern:
    def test_the_mean_and_the_variance(self, make, classes, photons, is_equal):
        encoding = make()
        transmission = 0.6 if is_equal else unequal(encoding.modes, 0.48, 1)
        shots = patterns_up_to(photons, encoding.modes)
        weights = plain_weights(shots, success_patterns(encoding, classes), transmission)
        state = encoding.gaussian_state().with_loss(transmission)
        chances, weights = state.photon_probability(shots[weights != 0]), weights[weights != 0]
        mean, power = chances @ weights, 2 if encoding.state == "pure" else 1
        assert mean == pytest.approx(encoding.probability(), rel=1e-4)
        needed = (chances @ weights**2 / mean**2 - 1) / (0.01 * power) ** 2
        assert encoding.shots_needed(transmission=transmission) == pytest.approx(needed, rel=1e-4)

    @quietly
    def test_the_estimate_is_the_mean_weight(self, make, classes, photons, is_equal):
        encoding = make()
        transmission = 0.6 if is_equal else unequal(encoding.modes, 0.48, 1)
        shots = np.random.default_rng(0).choice(4, (3000, encoding.modes), p=[0.4, 0.4, 0.1, 0.1])
        successes = success_patterns(encoding, classes)
        shots = np.vstack([shots, successes[[0] * 2000]])
        estimate = encoding.estimate(shots, transmission=transmission)
        chance = encoding.probability(count=1) * estimate.value ** (1 + (encoding.state == "pure"))
        assert chance == pytest.approx(plain_weights(shots, successes, transmission).mean())
        assert estimate.hits == encoding.estimate(shots).hits


@quietly
def test_a_shot_with_hundreds_of_lit_modes():
    encoding, shot = gf.extend_complete(400, 2), np.repeat([[1, 0]], [430, 370], axis=1)
    lossless = encoding.estimate(hits=1, shots=1).log_value
    weight = math.comb(430, 400) * 0.9**-430 * 0.1**30
    found = encoding.estimate(shot, transmission=0.9, header=False).log_value
    assert 2 * (found - lossless) == pytest.approx(math.log(weight))


@pytest.mark.parametrize(
    ("name", "transmission"),
    [
        ("pure, K4", 0.9),
        ("mixed, K4", 0.7),
        ("per vertex, diamond", unequal(4, 0.8, 1)),
        ("extended, K4 twice", 0.9),
    ],
)
def test_intervals_and_spread_are_as_promised(name, transmission):
    found = repeated(SMALL[name], transmission, 0.2 if "mixed" in name else 0.1, own_shots)
    assert 0.92 <= found.coverage <= 0.99
    assert found.spread == pytest.approx(1, abs=0.2)
    assert found.mean == pytest.approx(1, abs=0.05)
    assert found.misfits == 0


def test_shots_from_piquasso():
    encoding, transmission = gf.encode(K4, transmission=[0.6, 0.9]), [0.6, 0.9]
    shots = piquasso_shots(encoding, transmission, 6000, 0)
    corrected = encoding.estimate(shots, transmission=transmission)
    with pytest.warns(gf.InputWarning, match="would fit a transmission for each mode"):
        uncorrected = encoding.estimate(shots)
    assert corrected.low < 3 < corrected.high
    assert uncorrected.high < 3


def test_the_octahedron():
    encoding = gf.encode(nx.octahedral_graph())
    plain, corrected = (encoding.simulate(30_000, 1, 0.9, correct_loss=c) for c in (False, True))
    assert corrected.low < 8 < corrected.high
    assert plain.high < 7.5
    assert (corrected.hits, corrected.loss_bias) == (plain.hits, None)


def test_every_form_of_the_shots_gives_one_estimate(tmp_path):
    encoding, transmission = gf.extend(PAW, 2), unequal(8, 0.8)
    shots = encoding.sample(35_000, 3, transmission=transmission)
    np.savetxt(tmp_path / "shots.csv", shots, "%d", ",")
    estimate = encoding.simulate(35_000, 3, transmission, correct_loss=True)
    assert encoding.estimate(shots, transmission=transmission) == estimate
    assert encoding.estimate(tmp_path / "shots.csv", transmission=transmission) == estimate
    tally = {**Counter(map(tuple, shots.tolist())), (9,) * 8: 0}
    tallied = encoding.estimate(tally, transmission=transmission)
    assert vars(tallied) == pytest.approx(vars(estimate))


def test_without_loss_nothing_changes():
    encoding = gf.encode(K4)
    plain, shots = encoding.simulate(2000, 0), encoding.sample(2000, 0)
    assert encoding.estimate(shots, transmission=[1, 1]) == plain
    assert encoding.simulate(2000, 0, correct_loss=True) == plain
    nearly = encoding.estimate(shots, transmission=1 - 1e-9)
    assert [nearly.low, nearly.high] == pytest.approx([plain.low, plain.high], rel=3e-3)
    assert encoding.shots_needed(transmission=1 - 1e-9) == encoding.shots_needed()


def test_a_long_simulation_runs_in_batches(monkeypatch):
    monkeypatch.setattr(batches, "_BATCH_ENTRIES", 1000)
    encoding, shares = gf.encode(K4), []
    estimate = encoding.simulate(20_200, 0, 0.8, correct_loss=True, progress=shares.append)
    assert estimate.shots == 20_200
    assert estimate.low < 3 < estimate.high
    assert shares == sorted(shares)
    assert shares[-1] == 1
    with pytest.raises(gf.TooLargeError, match="max_seconds"):
        encoding.simulate(10**15, 0, 0.8, correct_loss=True)


@pytest.mark.parametrize("shots", [1, 5, 40, 150])
def test_too_few_shots_give_only_a_bound(shots):
    encoding = gf.encode(K4, state="pure")
    for seed in range(10):
        with pytest.warns(gf.PrecisionWarning, match="too few"):
            estimate = encoding.simulate(shots, seed, 0.65, correct_loss=True)
        assert estimate.low == 0 <= estimate.value <= estimate.high > 3


def test_where_the_variance_ends():
    encoding = gf.encode(K4, state="pure", c=0.25)
    # The kernel's largest eigenvalue is 3/4, and the odds of loss reach 4/3 at 3/7.
    assert encoding.shots_needed(transmission=3 / 7 + 1e-6) > 1e20
    for transmission in (3 / 7 - 1e-6, [0.1, 0.2, 0.9, 0.9]):
        with pytest.raises(ValueError, match="infinite variance"):
            encoding.shots_needed(transmission=transmission)
        with pytest.warns(gf.PrecisionWarning, match="infinite variance"):
            estimate = encoding.simulate(20_000, 0, transmission, correct_loss=True)
        assert estimate.low == 0 < 3 < estimate.high
    assert encoding.shots_needed(transmission=[0.35, 0.9, 0.9, 0.9]) < 1e12


TUNABLE = {
    "pure": lambda **options: gf.encode(nx.wheel_graph(6), state="pure", tune="shift", **options),
    "mixed": lambda **options: gf.encode(nx.complete_graph(6), state="mixed", **options),
    "extended": lambda **options: gf.extend_edge_removed(4, 3, **options),
}


@pytest.mark.parametrize(("transmission", "limit"), [(0.9, None), (0.7, 4), (0.3, None)])
@pytest.mark.parametrize("make", TUNABLE.values(), ids=TUNABLE)
def test_no_neighbouring_tuning_needs_fewer_shots(make, transmission, limit):
    best = make(transmission=transmission, max_squeezing_db=limit)
    fewest = best.shots_needed(1e-4, transmission=transmission)
    assert best.max_squeezing_db <= (limit or make().max_squeezing_db) + 1e-9
    for c, d in itertools.product([0.99, 1, 1.01], [-0.02, 0, 0.02]):
        other = make(c=c * best.c, d=best.d + d)
        if other.max_squeezing_db <= (limit or math.inf):
            assert other.shots_needed(1e-4, transmission=transmission) >= fewest


@pytest.mark.parametrize("limit", [None, 3])
@pytest.mark.parametrize("transmission", [0.7, 0.4, unequal(6, 0.4, 1)])
def test_tuning_per_vertex_does_better_still(transmission, limit):
    options = {"state": "pure", "transmission": transmission, "max_squeezing_db": limit}
    tuned = [gf.encode(nx.wheel_graph(6), tune=t, **options) for t in ("vertex", "shift", "scale")]
    shots = [encoding.shots_needed(transmission=transmission) for encoding in tuned]
    assert shots == sorted(shots)
    assert tuned[0].max_squeezing_db <= (limit or math.inf)
    assert tuned[0].gaussian_state().photon_probability([1] * 6) == pytest.approx(
        tuned[0].probability()
    )


@pytest.mark.parametrize("transmission", [0.9, 0.7, 0.5, unequal(6)])
@pytest.mark.parametrize("graph", [nx.complete_graph(6), nx.wheel_graph(6), nx.ladder_graph(3)])
def test_the_approximation_for_large_graphs(monkeypatch, graph, transmission):
    best = gf.encode(graph, state="pure", transmission=transmission)
    fewest = best.shots_needed(transmission=transmission)
    monkeypatch.setattr(variance, "_MOST_TUNED_MODES", 0)
    rough = gf.encode(graph, state="pure", transmission=transmission)
    assert 1 - 1e-6 < rough.shots_needed(transmission=transmission) / fewest < 1.1
    monkeypatch.setattr(variance, "_MOST_CLASSES", 0)
    with pytest.warns(gf.PrecisionWarning, match="approximation"):
        assert 0.8 < best.shots_needed(transmission=transmission) / fewest < 3


def test_large_extensions():
    encoding = gf.extend_complete(40, 16, transmission=0.95)
    exact = encoding.shots_needed(transmission=0.95)
    with pytest.warns(gf.PrecisionWarning, match="approximation"):
        rough = encoding.shots_needed(transmission=0.95, max_seconds=1e-3)
    assert rough == pytest.approx(exact, rel=0.2)
    huge = gf.extend_complete(5000, 200_000, transmission=0.9999)
    with pytest.warns(gf.PrecisionWarning, match="approximation"):
        assert 1 < huge.shots_needed(transmission=0.9999) / huge.shots_needed() < 10


@pytest.mark.parametrize("transmission", [0.9, 0.5])
@pytest.mark.parametrize("graph", [K4, nx.cycle_graph(4), nx.path_graph(2)])
def test_auto_takes_the_state_with_fewer_shots(graph, transmission):
    auto, *others = (
        gf.encode(graph, state=state, transmission=transmission).shots_needed(
            transmission=transmission
        )
        for state in ("auto", "pure", "mixed")
    )
    assert auto == min(others)


def test_transmissions_for_each_mode_choose_the_state():
    assert gf.encode(K4, transmission=[0.9] * 4).state == "pure"
    assert gf.encode(K4, transmission=np.array([0.9, 0.8])).state == "mixed"
    assert gf.encode(K4, c=0.1, transmission=0.5).c == 0.1
    copy = pickle.loads(pickle.dumps(encoding := gf.extend_complete(4, 2, transmission=0.8)))
    assert copy.shots_needed(transmission=0.8) == encoding.shots_needed(transmission=0.8)


def test_the_bias_of_unequal_loss():
    estimate = gf.encode(K4).simulate(100_000, 0, [0.5, 0.9], confidence=0.999)
    assert estimate.low < 3 * (1 + estimate.loss_bias) < estimate.high < 3
    assert gf.extend(K4, 2).simulate(10, 0, unequal(8)).loss_bias is None


@pytest.mark.parametrize(
    ("transmission", "error", "cause"),
    [
        (0, ValueError, "leaves no light"),
        ([0.9, 0], ValueError, "leaves no light"),
        (90, ValueError, "between 0 and 1"),
        (math.nan, ValueError, "NaN"),
        ([0.9] * 3, ValueError, "each of the .*2 modes"),
        ([], ValueError, "each of the .*2 modes"),
        ("0.9", TypeError, "real number"),
        (None, TypeError, "real number"),
    ],
)
def test_bad_transmissions(transmission, error, cause):
    encoding = gf.encode(K4)
    for call in (
        lambda: encoding.estimate([[1, 1]], transmission=transmission),
        lambda: encoding.simulate(10, 0, transmission, correct_loss=True),
        lambda: encoding.shots_needed(transmission=transmission),
        lambda: gf.encode(K4, transmission=transmission),
        lambda: gf.extend_complete(2, 1, transmission=transmission),
    ):
        with pytest.raises(error, match=cause):
            call()


def test_hits_alone_cannot_be_corrected():
    with pytest.raises(ValueError, match="brighter patterns that lost photons"):
        gf.encode(K4).estimate(hits=9, shots=100, transmission=0.9)


def test_sweeps(tmp_path):
    graphs, losses = [{"family": "complete", "vertices": 4}], [0.8, [0.7, 0.9]]

    def rows(task, **options):
        spec = {"task": task, "graphs": graphs, "options": {"transmission": losses, **options}}
        result = gf.sweep(spec, tmp_path / task)
        result.export(tmp_path / "table.parquet")
        return result.computed, list(result.rows())

    planned = [gf.encode(K4, transmission=t).shots_needed(transmission=t) for t in losses]
    assert [int(row["shots_needed"]) for row in rows("encode")[1]] == planned
    assert rows("estimate", shots=20_000)[0] == 2
    computed, found = rows("estimate", shots=20_000, correct_loss=[False, True])
    assert computed == 2
    assert [row["low"] < 3 < row["high"] for row in found] == [False, True] * 2
    tuned = rows("estimate", shots=10, tune_for=0.7)[1]
    assert tuned[0]["c"] == gf.encode(K4, transmission=0.7).c


class TestCommands:
    @pytest.fixture
    def run(self, cli, save):
        graph = save(nx.to_graph6_bytes(K4))
        return lambda command, *flags: json.loads(cli(command, graph, *flags, "--json").stdout)

    def test_from_the_design_to_the_estimate(self, run, tmp_path):
        loss, out, plot = "0.7,0.8", tmp_path / "shots.npy", tmp_path / "plot.svg"
        encoding = gf.encode(K4, transmission=[0.7, 0.8])
        planned = run("encode", "--transmission", loss, "--rel-error", 0.05)
        assert planned["shots_needed"] == encoding.shots_needed(0.05, transmission=[0.7, 0.8])
        assert planned["c"] == run("circuit", "--transmission", loss)["c"] == encoding.c
        device = ["--tune-for", loss, "--transmission", loss]
        shots = ["--shots", planned["shots_needed"], "--seed", 0]
        run("sample", *device, *shots, "--out", out)
        measured = run("estimate", *device, "--samples", out, "--plot", plot)
        assert measured == run("estimate", *device, *shots, "--correct-loss")
        assert measured["low"] < 3 < measured["high"]
        assert (measured["transmission"], measured["notes"]) == ([0.7, 0.8], [])
        for label in ("corrected for loss", "uncorrected", "exact count"):
            assert label in plot.read_text("utf-8")
        assert "tuned for" in run("estimate", "--transmission", loss, "--samples", out)["notes"][0]

    def test_loss_in_a_run_leaves_the_state_alone(self, run):
        lossy = run("estimate", "--shots", 99, "--transmission", 0.5)
        assert (lossy["c"], lossy["correct_loss"]) == (gf.encode(K4).c, False)

    def test_an_extension(self, run):
        planned = run("extend", "--n", 2, "--transmission", 0.7, "--tune-for", 1)
        assert planned["shots_needed"] == gf.extend(K4, 2).shots_needed(transmission=0.7)

    def test_an_infinite_variance_is_a_note(self, run):
        planned = run("encode", "--transmission", 0.2, "--tune-for", 1)
        assert planned["shots_needed"] is None
        assert "infinite variance" in planned["notes"][0]

    @pytest.mark.parametrize(
        ("flags", "cause"),
        [
            (["--correct-loss"], "needs the --transmission"),
            (["--transmission", "90%"], "--transmission"),
            (["--transmission", "0,9"], "--transmission"),
            (["--transmission", "0.9,0.9,0.9"], "each of the 2 modes"),
            (["--transmission", 0, "--correct-loss"], "leaves no light"),
        ],
    )
    def test_mistakes(self, cli, save, flags, cause):
        assert cause in cli("estimate", save(nx.to_graph6_bytes(K4)), "--shots", 9, *flags).stderr
