"""`gbsfast count`"""

from __future__ import annotations

from typing import Any

import click

from .._counting import count_perfect_matchings
from ._options import each_graph, json_option, reading_options, run_settings, running_options
from ._report import digits


@click.command()
@click.argument("file")
@reading_options
@running_options
@json_option
def count(**options: Any) -> None:
    """Count the perfect matchings of each graph in FILE ("-" for standard input)."""
    for graph, report in each_graph(options, weighted_by_default=False):
        total = count_perfect_matchings(graph, **run_settings(options))
        label = "perfect matchings" if graph.weights is None else "weighted matchings"
        report.add(
            "perfect_matchings", digits(total) if isinstance(total, int) else repr(total), label
        )
