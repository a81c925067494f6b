"""Edge probabilities, and logarithms of counts."""

import csv
import json
import math
from fractions import Fraction

import gbsfast as gf
import networkx as nx
import numpy as np
import pytest
from families import (
    TORI,
    aztec_diamond,
    blown_up,
    buckyball,
    cocktail_party,
    random_planar,
    shuffled,
    threshold_graph,
    torus_count,
    weighted,
    with_extra_edges,
)


def by_minors(graph):
    total = gf.count_perfect_matchings(graph, weight="exact")

    def share(a, b, weight):
        rest = graph.subgraph(set(graph) - {a, b})
        minor = gf.count_perfect_matchings(rest, weight="exact") if rest.edges else 0
        return float(weight * minor / total)

    return {(a, b): share(a, b, weight) for a, b, weight in graph.edges(data="exact")}


CASES = {
    "pfaffian": lambda seed: random_planar(30, 0.9, seed),
    "surface": lambda seed: with_extra_edges(TORI["square"](4, 6), seed % 3, seed),
    "frontier": lambda seed: nx.random_regular_graph(3, 30 + 10 * seed, seed),
    "twins": lambda seed: threshold_graph(20, 7 * seed) if seed else blown_up(nx.cycle_graph(5), 4),
    "complement": lambda seed: nx.gnp_random_graph(12, 0.9, seed),
    "permanent": lambda seed: nx.bipartite.random_graph(*[3 + 5 * seed] * 2, 0.8, seed),
    "dense": lambda seed: nx.gnp_random_graph(6 + 6 * seed, 0.7, seed),
}
DRAWS = {
    "equal": lambda rng: 1.0,
    "mild": lambda rng: rng.uniform(0.2, 3),
    "wild": lambda rng: 2.0 ** rng.randrange(-60, 60),
}


@pytest.mark.parametrize("method", CASES)
@pytest.mark.parametrize("draw", DRAWS)
@pytest.mark.parametrize("seed", range(3))
def test_against_exact_counts(method, draw, seed):
    graph = weighted(shuffled(CASES[method](seed), seed), DRAWS[draw], seed)
    for *_, data in graph.edges(data=True):
        data["exact"] = Fraction(data["weight"])
    shares = gf.edge_probabilities(graph, weight=True, method=method)
    assert shares == pytest.approx(by_minors(graph), rel=0, abs=1e-11)
    count = Fraction(gf.count_perfect_matchings(graph, weight="exact"))
    expected = math.log(count.numerator) - math.log(count.denominator)
    found = gf.log_perfect_matchings(graph, weight=True, method=method)
    assert found == pytest.approx(expected, rel=1e-10, abs=1e-10)


def test_tables_that_are_joined_or_computed_again():
    cliques = nx.lexicographic_product(nx.balanced_tree(3, 2), nx.complete_graph(2))
    tree = nx.cartesian_product(nx.balanced_tree(2, 7), nx.complete_graph(2))
    for graph, other in [(cliques, "twins"), (tree, "surface")]:
        shares = gf.edge_probabilities(graph, method="frontier")
        assert shares == pytest.approx(gf.edge_probabilities(graph, method=other), abs=1e-12)
    assert set(np.round(list(gf.edge_probabilities(nx.hypercube_graph(6)).values()), 12)) == {
        round(1 / 6, 12)
    }


def test_paulings_bond_orders_of_c60():
    orders = sorted(gf.edge_probabilities(buckyball()).values())
    assert orders == pytest.approx([7 / 25] * 60 + [11 / 25] * 30, abs=1e-13)


@pytest.mark.parametrize("lattice", ["square", "triangular"])
def test_large_tori(lattice):
    torus = shuffled(TORI[lattice](64, 64))
    expected = float(torus_count(lattice, 64, 64, digits=20))
    assert gf.log_perfect_matchings(torus) == pytest.approx(expected, rel=1e-13)
    shares = np.array(list(gf.edge_probabilities(torus).values()))
    assert shares == pytest.approx(1 / torus.degree(0), abs=1e-11)


def test_a_nearly_complete_graph():
    shares = gf.edge_probabilities(cocktail_party(30)[0])
    assert np.array(list(shares.values())) == pytest.approx(1 / 58, abs=1e-13)


def north_share(order, x, y):
    """Cohn, Elkies and Propp's sum of creation rates, which are products of Krawtchouk numbers."""

    def krawtchouk(a, b, n):
        terms = ((-1) ** k * math.comb(b, k) * math.comb(n - b, a - k) for k in range(a + 1))
        return sum(terms) if 0 <= a <= n and 0 <= b <= n else 0

    total = 0
    for step in range(order):
        n, height = order - step - 1, y - step
        a, b = (x + height + n) // 2, (x - height + n) // 2
        total += Fraction(krawtchouk(a, b, n) * krawtchouk(b, a, n), 2 ** (n + 1))
    return total


@pytest.mark.parametrize("order", [4, 30, 110])
def test_the_aztec_diamond_whose_pfaffian_loses_digits(order):
    diamond = aztec_diamond(order)
    expected = order * (order + 1) / 2 * math.log(2)
    assert gf.log_perfect_matchings(diamond) == pytest.approx(expected, rel=1e-10)
    shares = gf.edge_probabilities(diamond)
    for y in range(1 - order, order, 2 * (1 + order // 10)):
        ends = {(order - 1, order + y), (order, order + y)}
        found = next(share for edge, share in shares.items() if set(edge) == ends)
        assert found == pytest.approx(float(north_share(order, 0, y)), abs=1e-10)


def test_a_ring_whose_halves_pull_apart_beyond_the_range_of_doubles():
    ring = nx.cycle_graph(8000)
    weights = {(v, (v + 1) % 8000): 3.5 if (v % 2 == 0) == (v < 4000) else 1.0 for v in ring}
    nx.set_edge_attributes(ring, weights, "weight")
    found = gf.log_perfect_matchings(ring, weight=True, method="pfaffian")
    assert found == pytest.approx(2000 * math.log(3.5) + math.log(2), rel=1e-10)
    shares = gf.edge_probabilities(ring, weight=True)
    assert np.array(list(shares.values())) == pytest.approx(0.5, abs=1e-10)


def test_the_smallest_and_the_odd_inputs():
    assert gf.log_perfect_matchings(nx.empty_graph(0)) == 0
    assert gf.edge_probabilities(nx.empty_graph(0)) == {}
    assert gf.edge_probabilities(nx.path_graph("abcd")) == {
        ("a", "b"): 1,
        ("b", "c"): 0,
        ("c", "d"): 1,
    }
    assert gf.log_perfect_matchings(nx.star_graph(3)) == -math.inf
    assert gf.log_perfect_matchings([[0, 10**400], [10**400, 0]]) == pytest.approx(
        400 * math.log(10)
    )
    third = Fraction(1, 3)
    assert gf.log_perfect_matchings([[0, third], [third, 0]]) == pytest.approx(-math.log(3))
    square = nx.cycle_graph(4)
    nx.set_edge_attributes(square, {(0, 1): -1, (1, 2): 1, (2, 3): 1, (3, 0): 1}, "weight")
    assert gf.log_perfect_matchings(square, weight=True) == -math.inf


@pytest.mark.parametrize(
    ("function", "graph", "cause"),
    [
        (gf.edge_probabilities, nx.star_graph(3), "no perfect matching"),
        (gf.edge_probabilities, [[0, -1], [-1, 0]], "not negative"),
        (gf.edge_probabilities, [[0, 1j], [1j, 0]], "complex"),
        (gf.edge_probabilities, [[0, 10**400], [10**400, 0]], "range"),
        (gf.log_perfect_matchings, [[0, -1.5], [-1.5, 0]], "negative"),
        (gf.log_perfect_matchings, [[0, 1j], [1j, 0]], "complex"),
    ],
)
def test_refusals(function, graph, cause):
    with pytest.raises(ValueError, match=cause):
        function(graph)


def test_the_command(cli, save, tmp_path):
    path, picture = save("a $b\n$b c\nc d\nd a\nc e\ne f\nf d\n"), tmp_path / "shares.svg"
    flags = ["--log", "--edge-probabilities", "--draw", picture, "--json"]
    result = json.loads(cli("count", path, *flags).stdout)
    assert result["log_perfect_matchings"] == pytest.approx(math.log(3))
    shares = {frozenset(ends): share for *ends, share in result["edge_probabilities"]}
    assert shares[frozenset("cd")] == pytest.approx(1 / 3)
    assert "$b" in picture.read_text("utf-8")
    result = json.loads(cli("count", save("a b\nb c\n"), *flags).stdout)
    assert (result["log_perfect_matchings"], result["edge_probabilities"]) == (None, None)
    assert "no perfect matching" in result["notes"][0]


def test_a_sweep(tmp_path):
    for name, text in [("a.edges", "a b\nb c\nc d\n"), ("b.edges", "p q\nq r\nr s\n")]:
        (tmp_path / name).write_text(text)
    graphs = [{"path": str(tmp_path / name)} for name in ("a.edges", "b.edges")]
    graphs.append({"family": "aztec-diamond", "order": 5})
    options = {"log": True, "edge_probabilities": True}
    result = gf.sweep({"task": "count", "graphs": graphs, "options": options}, tmp_path / "out")
    first, second, diamond = result.rows()
    assert first["edge_probabilities"] == [["a", "b", 1], ["b", "c", 0], ["c", "d", 1]]
    assert second["edge_probabilities"][0] == ["p", "q", 1]
    assert diamond["log_perfect_matchings"] == pytest.approx(15 * math.log(2))
    result.export(tmp_path / "all.csv")
    with (tmp_path / "all.csv").open() as file:
        assert json.loads(next(csv.DictReader(file))["edge_probabilities"])[2] == ["c", "d", 1]
