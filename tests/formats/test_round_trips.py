"""Random graphs, as other libraries write them by default, come back or are refused."""

import warnings

import gbsfast as gf
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

LABELS = {
    "from 0": lambda v: v,
    "from 1": lambda v: v + 1,
    "gaps": lambda v: 11 * v + 5,
    "letters": lambda v: "abcdefghijkl"[v],
    "atoms": lambda v: f"C{v + 1}",
    "names": lambda v: [
        "ann",
        "bo",
        "cyrus",
        "di",
        "edward",
        "flo",
        "gus",
        "hal",
        "ida",
        "jo",
        "kit",
        "lu",
    ][v],
    "spaces": lambda v: f"Room {v}",
    "hashes": lambda v: f"Room #{v}",
    "tuples": lambda v: divmod(v, 3),
}
WEIGHTS = {
    "none": None,
    "whole": st.integers(1, 9),
    "large": st.integers(900, 2000),
    "real": st.sampled_from([0.5, -1.25, 2e-05, 1e22, 3.0, 1.125]),
}


@st.composite
def graphs(draw):
    size = draw(st.integers(2, 12))
    pairs = st.tuples(st.integers(0, size - 1), st.integers(0, size - 1)).filter(
        lambda e: e[0] != e[1]
    )
    edges = draw(st.lists(pairs, min_size=1, max_size=24, unique_by=frozenset))
    label, weights = (
        draw(st.sampled_from([*LABELS.values()])),
        draw(st.sampled_from([*WEIGHTS.values()])),
    )
    graph = nx.Graph()
    for a, b in edges:
        graph.add_edge(label(a), label(b), **({} if weights is None else {"weight": draw(weights)}))
    return graph


def dense(graph):
    return nx.to_numpy_array(graph)


def sparse(graph):
    return nx.to_scipy_sparse_array(graph)


def numbered_edges(graph):
    return np.array(nx.convert_node_labels_to_integers(graph).edges)


def text(write):
    return lambda graph, path: path.write_text(write(graph), "utf-8")


# Each with the extension, and whether the weights are kept.
WRITERS = {
    "write_edgelist": (nx.write_edgelist, "txt", True),
    "write_edgelist, by name": (nx.write_edgelist, "edgelist", True),
    "write_weighted_edgelist": (nx.write_weighted_edgelist, "txt", True),
    "write_adjlist": (nx.write_adjlist, "txt", False),
    "write_multiline_adjlist": (nx.write_multiline_adjlist, "txt", True),
    "write_gml": (nx.write_gml, "gml", True),
    "write_graphml": (nx.write_graphml, "graphml", True),
    "write_gexf": (nx.write_gexf, "gexf", True),
    "write_pajek": (nx.write_pajek, "net", True),
    "write_graph6": (nx.write_graph6, "g6", False),
    "printed edges": (text(lambda g: str(g.edges)), "txt", False),
    "printed neighbours": (text(lambda g: str(nx.to_dict_of_lists(g))), "txt", False),
    "edge frame": (lambda g, p: nx.to_pandas_edgelist(g).to_csv(p), "csv", True),
    "edge frame, printed": (text(lambda g: nx.to_pandas_edgelist(g).to_string()), "txt", True),
    "edge frame, json": (lambda g, p: nx.to_pandas_edgelist(g).to_json(p), "json", True),
    "frame of pairs": (lambda g, p: pd.DataFrame(list(g.edges)).to_csv(p), "csv", False),
    "adjacency frame": (lambda g, p: nx.to_pandas_adjacency(g).to_csv(p), "csv", True),
    "frame of a matrix": (lambda g, p: pd.DataFrame(dense(g)).to_csv(p), "csv", True),
    "mmwrite": (lambda g, p: scipy.io.mmwrite(p, sparse(g)), "mtx", True),
    "mmwrite, dense": (lambda g, p: scipy.io.mmwrite(p, dense(g)), "mtx", True),
    "save_npz": (lambda g, p: scipy.sparse.save_npz(p, sparse(g)), "npz", True),
    "savemat": (lambda g, p: scipy.io.savemat(p, {"A": sparse(g)}), "mat", True),
    "printed sparse": (text(lambda g: str(sparse(g))), "txt", True),
    "savetxt": (lambda g, p: np.savetxt(p, dense(g)), "txt", True),
    "savetxt of edges": (lambda g, p: np.savetxt(p, numbered_edges(g)), "txt", False),
    "save": (lambda g, p: np.save(p, dense(g)), "npy", True),
    "save of edges": (lambda g, p: np.save(p, numbered_edges(g)), "npy", False),
    "printed array": (text(lambda g: str(dense(g))), "txt", True),
}


def outcome(graph, writer, folder):
    """What became of the graph: "same", "said" or "wrong"."""
    write, extension, keeps_weights = WRITERS[writer]
    path = folder / f"graph.{extension}"
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            write(graph, path)
        except (nx.NetworkXError, TypeError):
            return "unwritten"
        try:
            found = gf.read_graph(path)
        except ValueError:
            return "said"
    match = nx.isomorphism.numerical_edge_match("weight", 1, atol=0) if keeps_weights else None
    if nx.is_isomorphic(found, graph, edge_match=match):
        return "same"
    return "said" if any(w.category is gf.InputWarning for w in caught) else "wrong"


def is_recoverable(graph, writer):
    """NetworkX writes names with spaces bare, and then no reader can know."""
    has_spaces = any(isinstance(v, str) and " " in v for v in graph)
    return not (has_spaces and writer in ("write_adjlist", "write_weighted_edgelist"))


@pytest.mark.parametrize("writer", WRITERS)
@given(graph=graphs())
def test_no_graph_comes_back_changed_in_silence(tmp_path_factory, writer, graph):
    if is_recoverable(graph, writer):
        assert outcome(graph, writer, tmp_path_factory.getbasetemp()) != "wrong"


@pytest.mark.parametrize("writer", sorted(set(WRITERS) - {"printed sparse"}))
@pytest.mark.parametrize("label", ["from 0", "from 1", "atoms"])
def test_an_ordinary_graph_comes_back(tmp_path, writer, label):
    graph = nx.relabel_nodes(nx.petersen_graph(), LABELS[label])
    nx.set_edge_attributes(graph, {e: (k + 1) / 4 for k, e in enumerate(graph.edges)}, "weight")
    assert outcome(graph, writer, tmp_path) == "same"
