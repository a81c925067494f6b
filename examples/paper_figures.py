"""Redraws the paper's plots: python examples/paper_figures.py [FOLDER]"""

import sys
from pathlib import Path

import gbsfast as gf
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from matplotlib.figure import Figure

PROBABILITY = "success probability"


def probability_by_scale(vertices: int, state: str) -> Figure:
    graph = nx.complete_graph(vertices)
    figure, ax = plt.subplots()
    best_shift = gf.encode(graph, state=state, tune="shift").d
    for d, style in ((0, "k-"), (best_shift, "C1--")):
        largest = 1 / max(vertices - 1 - d, 1 + d)
        scales = largest * np.sin(np.linspace(0.001, np.pi / 2 - 0.001, 200))
        chances = [gf.encode(graph, state=state, c=c, d=d).probability() for c in scales]
        ax.plot(scales, chances, style, label=f"d = {d:.3g}")
    ax.set(title=f"$K_{{{vertices}}}$, {state} state", xlabel="scale c", ylabel=PROBABILITY)
    ax.legend()
    return figure


def squeezing_by_size() -> Figure:
    figure, ax = plt.subplots()
    sizes = range(4, 202, 2)
    ax.plot(sizes, [gf.extend_complete(size, 16).max_squeezing_db for size in sizes], "k")
    ax.set(title="Complete graphs at their best probability, n = 16", xlabel="vertices")
    ax.set_ylabel("largest squeezing (dB)")
    return figure


def probability_by_squeezing() -> Figure:
    figure, ax = plt.subplots()
    limits = np.linspace(2, 25, 93)
    for size in (10, 20, 40, 60, 80):
        encodings = (gf.extend_complete(size, 16, max_squeezing_db=limit) for limit in limits)
        ax.semilogy(limits, [e.probability() for e in encodings], label=f"{size} vertices")
    ax.set(title="Complete graphs, extended 16-fold", ylabel=PROBABILITY, ylim=(1e-12, 1))
    ax.set_xlabel("squeezing limit (dB)")
    ax.grid(alpha=0.3)
    ax.legend()
    return figure


def k5000_surface() -> Figure:
    """The peak is a thin ridge along the largest valid c, so c is measured from that edge."""
    vertices, n = 5000, 64
    best = gf.extend_complete(vertices, n)
    d, gap = np.meshgrid(best.d + np.linspace(-250, 250, 50), np.linspace(1e-3, 12, 50))

    def probability(d: float, gap: float) -> float:
        c = (1 - 1e-4 * gap) / (n * vertices - 1 - d)
        return 1e5 * gf.extend_complete(vertices, n, c=c, d=d).probability()

    figure, ax = plt.subplots(subplot_kw={"projection": "3d"})
    ax.plot_surface(d, gap, np.vectorize(probability)(d, gap), cmap="viridis")
    ax.set(title="$K_{5000}$ in 320,000 modes", xlabel="shift d")
    ax.set(ylabel=r"$10^4\,(1 - c / c_{\max})$", zlabel=r"$10^5 \times$ probability")
    ax.set_box_aspect(None, zoom=0.88)
    ax.view_init(25, 50)
    return figure


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    plt.rcParams.update({"figure.figsize": (6, 4), "figure.constrained_layout.use": True})
    figures = {
        "k4_pure": probability_by_scale(4, "pure"),
        "k4_mixed": probability_by_scale(4, "mixed"),
        "k20": probability_by_scale(20, "mixed"),
        "squeezing_by_size": squeezing_by_size(),
        "probability_by_squeezing": probability_by_squeezing(),
        "k5000": k5000_surface(),
        "k4_circuit": gf.encode(nx.complete_graph(4), state="mixed", c=0.2).circuit().draw(),
    }
    for name, figure in figures.items():
        figure.savefig(folder / f"{name}.png", dpi=110)
        print(folder / f"{name}.png")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "figures"))
