"""Counts estimated by sequential importance sampling, on an ordinary computer."""

from __future__ import annotations

import math
from dataclasses import replace
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._errors import PrecisionWarning, warn_caller
from .._estimate import Estimate
from .._graphs import Graph, GraphLike, Weight, as_graph
from .._run import Progress, Seed, call_core, confidence_level, core_seed, positive_integer

DEFAULT_SAMPLES = 10_000
_FEWEST_EFFECTIVE_SAMPLES = 100
# Vehtari and others' limit for the Pareto shape of importance weights.
_HEAVIEST_TAIL = 0.7


def estimate_perfect_matchings(
    graph: GraphLike,
    *,
    samples: int = DEFAULT_SAMPLES,
    seed: Seed = None,
    confidence: float = 0.95,
    weight: Weight = None,
    threads: int | None = None,
    progress: Progress = None,
    max_seconds: float | None = None,
) -> Estimate:
    """Estimate the number of perfect matchings of a graph that is too large to count.

    Each sample builds a random perfect matching, in time linear in the number of edges. The
    estimate is unbiased. It works best on dense graphs, where exact counting is hardest.

    Args:
        graph: As for `count_perfect_matchings`. Weights must not be negative.
        samples: The width of the interval falls with the root of this.
        seed: One seed gives one result, on any number of threads.
        confidence: The level of the interval.

    Warns:
        PrecisionWarning: A few samples outweigh the rest, so the interval cannot be trusted.

    >>> import networkx as nx
    >>> estimate = estimate_perfect_matchings(nx.grid_2d_graph(8, 8), seed=1)
    >>> estimate.low < 12988816 < estimate.high
    True
    """
    confidence = confidence_level(confidence)
    run = (threads, progress, max_seconds)
    logs, log_bound = _draw(as_graph(graph, weight), samples, seed, run)
    hits = int(np.isfinite(logs).sum())
    if not hits:
        if log_bound > -math.inf:
            _distrust("No sample ended in a perfect matching, although there is one")
        return Estimate(-math.inf, -math.inf, log_bound, confidence, 0, len(logs))
    weights = np.exp(logs - logs.max())
    _check_evenness(weights)
    log_value = float(logs.max() + np.log(weights.mean()))
    spread = _half_width(weights / weights.mean(), confidence)
    log_high = max(min(log_value + spread, log_bound + 1e-9), log_value)
    return Estimate(log_value, log_value - spread, log_high, confidence, hits, len(logs))


def rough_log_count(graph: Graph) -> float:
    """A quick and repeatable guess, from the sizes of the weights."""
    sizes = graph if graph.weights is None else replace(graph, weights=abs(graph.weights))
    samples = max(10**8 // (len(graph.edges) + 10**5), 5)
    logs, _ = _draw(sizes, samples, 0, (None, None, None))
    return float(np.logaddexp.reduce(logs) - math.log(samples))


def _draw(
    graph: Graph, samples: int, seed: Seed, run: tuple[Any, Any, Any]
) -> tuple[NDArray[np.float64], float]:
    weights = np.ones(len(graph.edges)) if graph.weights is None else graph.weights
    if weights.dtype.kind == "c":
        raise ValueError("An estimate needs real edge weights, and these are complex.")
    try:
        weights = weights.astype(float)
    except OverflowError:
        raise ValueError("An edge weight is outside the range of double precision.") from None
    count = min(positive_integer("samples", samples), 2**60)
    return call_core(
        _core.sample_matchings, (graph.for_core, weights, count, core_seed(seed)), *run
    )


def _half_width(weights: NDArray[np.float64], confidence: float) -> float:
    """For the logarithm of the mean of weights whose mean is 1."""
    normal = NormalDist().inv_cdf((1 + confidence) / 2) * math.sqrt(weights.var() / len(weights))
    # An outcome this rare may not have come up at all, however alike the samples are.
    unseen = -math.log1p(-confidence) / len(weights)
    return math.hypot(normal, unseen)


def _check_evenness(weights: NDArray[np.float64]) -> None:
    effective = weights.sum() ** 2 / (weights @ weights)
    if effective < _FEWEST_EFFECTIVE_SAMPLES:
        _distrust(
            f"The samples are too few or too uneven: they are worth {effective:.0f} even ones"
        )
        return
    # Hill's estimate of the tail's shape.
    largest = np.sort(weights[weights > 0])[-math.isqrt(len(weights)) :]
    if np.log(largest[1:] / largest[0]).mean() > _HEAVIEST_TAIL:
        _distrust("The samples are too uneven: their weights have a heavy tail")


def _distrust(cause: str) -> None:
    warn_caller(f"{cause}. Do not trust the estimate, and take more samples.", PrecisionWarning)
