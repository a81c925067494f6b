"""Options that several commands share, and the graphs that they select."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import click

from .._formats import FORMATS, checked_reading, stream_graphs, two_columns
from .._graphs import Graph
from .._io import is_among
from ._report import Report

Decorator = Callable[[Any], Any]
T = TypeVar("T")


def together(*decorators: Decorator) -> Decorator:
    def apply(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")


def _two_columns(_: click.Context, __: click.Parameter, text: str | None) -> Any:
    try:
        return None if text is None else two_columns("columns", text)
    except ValueError as error:
        raise click.BadParameter(str(error)) from None


file_options = together(
    click.option("--format", type=click.Choice(FORMATS), help="Override the recognised format."),
    click.option("--part", metavar="NAME", help="The sheet of a workbook, or file in an archive."),
    click.option(
        "--skip-rows", type=click.IntRange(min=0), help="The number of title lines of a table."
    ),
    click.option(
        "--header/--no-header", default=None, help="Whether a table's first row is a header."
    ),
    click.option(
        "--columns",
        metavar="A,B",
        callback=_two_columns,
        help="The columns with an edge's ends: titles, or positions from 1.",
    ),
    click.option(
        "--biadjacency/--no-biadjacency",
        default=None,
        help="Whether a matrix's rows and columns are the two sides of a bipartite graph.",
    ),
    click.option(
        "--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark of a table."
    ),
)

reading_options = together(
    file_options,
    click.option(
        "--weighted/--unweighted",
        default=None,
        help="Use or ignore edge weights. By default a count ignores them and a state uses them.",
    ),
    click.option("--weight", metavar="NAME", help="Take weights from this attribute or column."),
    click.option(
        "--one-way", type=click.Choice(["keep", "drop"]), help="Settle arcs without a reverse."
    ),
    click.option(
        "--parallel", type=click.Choice(["merge", "count"]), help="Settle repeated edges."
    ),
)

running_options = together(
    click.option("--threads", type=click.IntRange(min=1), help="The most threads to use."),
    click.option(
        "--max-seconds",
        type=click.FloatRange(min=0, min_open=True),
        help="Do not start work that is expected to take longer.",
    ),
)


seed_option = click.option("--seed", type=click.IntRange(min=0), help="Make the run repeatable.")

interval_options = together(
    seed_option,
    click.option(
        "--confidence",
        type=click.FloatRange(0, 1, min_open=True, max_open=True),
        default=0.95,
        help="The level of an estimate's interval (default 0.95).",
    ),
)


def run_settings(options: dict[str, Any], default_seconds: float | None = None) -> dict[str, Any]:
    return {
        "threads": options["threads"],
        "max_seconds": options["max_seconds"] or default_seconds,
        "progress": sys.stderr.isatty(),
    }


def destination(path: Path, report: Report, source: str | None) -> Path:
    """A file's later graphs get numbered names, and the graph's own file is never written."""
    if index := report.values.get("index"):
        path = path.with_stem(f"{path.stem}-{index}")
    if source and is_among(path, [Path(source).resolve()]):
        raise click.UsageError(f"{path} is the graph file: choose another name to save to.")
    return path


def each_graph(
    options: dict[str, Any], weighted_by_default: bool, exact: bool = False
) -> Iterator[tuple[Graph, Report]]:
    """Yield each graph of FILE with a report to fill in, and then show that report."""
    weight = options["weight"] or options["weighted"]
    if weight is None and weighted_by_default:
        weight = True
    graphs = stream_graphs(options["file"], weight, checked_reading(options), exact)
    for graph, report in each_reported(graphs, "graph", options):
        report.add("vertices", graph.vertices)
        report.add("edges", len(graph.edges))
        report.add("weighted", graph.weights is not None, label="")
        yield graph, report


def each_reported(
    items: Iterator[T], key: str, options: dict[str, Any]
) -> Iterator[tuple[T, Report]]:
    """The same for any items. `key` holds the name of FILE."""
    for index in itertools.count():
        report = Report()
        with report.noting_warnings():
            item = next(items, None)
            if item is None:
                return
            report.add(key, options["file"], label="")
            report.add("index", index, label="")
            yield item, report
        report.show(options["as_json"], after_another=index > 0)
