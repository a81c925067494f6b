"""Graphs that several test files use."""

import random

import networkx as nx


def shuffled(graph, seed=0):
    """The same graph on the vertices 0, 1, ..., with vertices and edges in random order."""
    rng = random.Random(seed)
    position = dict(zip(rng.sample(list(graph), len(graph)), range(len(graph)), strict=True))
    result = nx.empty_graph(len(graph))
    edges = [(position[a], position[b], data) for a, b, data in graph.edges(data=True)]
    result.add_edges_from(rng.sample(edges, len(edges)))
    return result


def weighted(graph, draw, seed=0):
    rng, result = random.Random(seed), graph.copy()
    nx.set_edge_attributes(result, {edge: draw(rng) for edge in result.edges}, "weight")
    return result


def buckyball():
    """C60: the icosahedron with each corner cut off."""
    icosahedron = nx.icosahedral_graph()
    graph = nx.Graph(((a, b), (b, a)) for a, b in icosahedron.edges)
    for corner in icosahedron:
        ring = icosahedron.subgraph(icosahedron[corner])
        graph.add_edges_from(((corner, a), (corner, b)) for a, b in ring.edges)
    return graph


def edge_removed(vertices):
    graph = nx.complete_graph(vertices)
    graph.remove_edge(0, 1)
    return graph
