"""Whole calls of Strawberry Fields 0.23 with and without the patch: the same values, and the time.

It needs an environment of its own, which `make bench-client` sets up. Arguments pick the cases
whose names contain one of them.
"""

import statistics
import sys
import time
import timeit
from functools import partial

import gbsfast as gf
import networkx as nx
import numpy as np
import strawberryfields as sf
import thewalrus
from scipy.stats import unitary_group
from strawberryfields.apps import data, sample, similarity, train
from turns import both_ways, gap, readable


def gaussian_state(modes, transmission):
    program = sf.Program(modes)
    with program.context as registers:
        for register in registers:
            sf.ops.Sgate(0.8) | register
            sf.ops.Dgate(0.3) | register
        sf.ops.Interferometer(unitary_group.rvs(modes, random_state=0)) | registers
        for register in registers:
            sf.ops.LossChannel(transmission) | register
    return sf.Engine("gaussian").run(program).state


def of_state(method, modes, transmission, *arguments, **options):
    return partial(getattr(gaussian_state(modes, transmission), method), *arguments, **options)


def orbit():
    molecule = nx.Graph(data.Mutag1().adj)
    assert len(molecule) == 13
    return lambda: similarity.prob_orbit_exact(molecule, [1, 1, 1, 1], n_mean=5, loss=0.2)


def likelihoods(clicks):
    """Of 100 samples of the model itself, as in training."""
    graph = nx.to_numpy_array(nx.gnp_random_graph(12, 0.5, seed=1))
    model, parameters = train.VGBS(graph, clicks, train.Exp(12), threshold=True), np.zeros(12)
    state = gf.GaussianState(train.param.A_to_cov(model.A(parameters)))
    patterns = state.sample(100, "click", seed=0)
    return lambda: np.array([model.prob_sample(parameters, row) for row in patterns])


def samples(count):
    graph = data.Planted().adj
    return lambda: sample.sample(graph, n_mean=8, n_samples=count, threshold=True)


def once(job):
    """For a call that takes most of a minute. A small one warms it up."""
    samples(1)()
    start, theirs = time.perf_counter(), job()
    before = time.perf_counter() - start
    with gf.patch_thewalrus():
        ours, after = job(), statistics.median(timeit.repeat(job, number=1, repeat=3))
    return after, before, before / after, ours, theirs


CASES = {
    "`all_fock_probs`, 3 lossy modes, cutoff 8": (
        lambda: of_state("all_fock_probs", 3, 0.8, cutoff=8)
    ),
    "`dm`, 3 lossy modes, cutoff 10": lambda: of_state("dm", 3, 0.8, cutoff=10),
    "`ket`, 4 modes, cutoff 24": lambda: of_state("ket", 4, 1, cutoff=24),
    "`fock_prob`, 14 photons in 14 lossy modes": (
        lambda: of_state("fock_prob", 14, 0.8, [1] * 14, cutoff=15)
    ),
    "`apps.similarity.prob_orbit_exact`, 4 photons, a molecule of 13 atoms, with loss": orbit,
    "`apps.train.VGBS.prob_sample`, 100 samples of 12 modes, 6 clicks on average": (
        lambda: likelihoods(6)
    ),
    "`apps.train.VGBS.prob_sample`, the same with 3 clicks": lambda: likelihoods(3),
    "`apps.sample.sample`, 100 click samples of 30 modes, 8 photons": lambda: samples(100),
    "`apps.sample.sample`, 10 of them": lambda: samples(10),
}


def main(*wanted):
    print(f"Strawberry Fields {sf.__version__}, The Walrus {thewalrus.__version__}")
    print("| case | patched | unpatched | ratio | relative difference |\n|---|---|---|---|---|")
    for name, make in CASES.items():
        if wanted and not any(word in name for word in wanted):
            continue
        race = once if "100 click" in name else partial(both_ways, rounds=3, window=0.2, pause=0.15)
        after, before, ratio, ours, theirs = race(make())
        if "apps.sample" in name:
            # Samples agree only in distribution.
            means = [np.sum(side, axis=1).mean() for side in (ours, theirs)]
            difference = "{:.1f} and {:.1f} clicks a sample".format(*means)
        else:
            assert gap(ours, theirs) < 1e-6
            difference = f"{gap(ours, theirs):.0e}"
        times = f"{readable(after)} | {readable(before)}"
        print(f"| {name} | {times} | {ratio:.3g} | {difference} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
