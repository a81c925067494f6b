"""Encodings and extensions, which have no peer and are timed alone."""

import gbsfast as gf
import networkx as nx
import pytest

LARGE = nx.to_numpy_array(nx.gnp_random_graph(1000, 0.05, seed=0))
UNEVEN = nx.to_numpy_array(nx.barabasi_albert_graph(300, 4, seed=0))
CASES = {
    "c and d, 1,000 vertices": (lambda: gf.encode(LARGE, tune="shift"), 10),
    "per vertex, 300 vertices": (lambda: gf.encode(UNEVEN), 60),
    "per vertex, 300 vertices, 8 dB": (lambda: gf.encode(UNEVEN, max_squeezing_db=8), 60),
    "K5000, n = 64": (lambda: gf.extend_complete(5000, 64), 0.1),
    "R5000, n = 64, 10 dB": (lambda: gf.extend_edge_removed(5000, 64, max_squeezing_db=10), 0.1),
}


@pytest.mark.parametrize("case", CASES)
def test_encoding(alone, case):
    encoding = alone(case, *CASES[case])
    if "dB" not in case:
        # At the best scale, the mean photon number is that of the success pattern.
        assert encoding.mean_photons == pytest.approx(min(encoding.modes, 5000), rel=1e-5)
