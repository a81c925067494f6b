"""One result, as aligned lines or as a line of JSON."""

from __future__ import annotations

import json
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

from .._errors import InputWarning, PrecisionWarning
from .._estimate import Estimate
from .._numerals import digits, from_logarithm


class Report:
    def __init__(self) -> None:
        self.values: dict[str, Any] = {}
        self.lines: list[tuple[str, str]] = []
        self.notes: list[str] = []

    def add(self, key: str, value: Any, label: str | None = None, text: str | None = None) -> None:
        """Record `value` under `key`, and show it to people unless it is None or `label` is ""."""
        self.values[key] = None if isinstance(value, float) and not math.isfinite(value) else value
        if value is not None and label != "":
            plain = f"{value:.7g}" if isinstance(value, float) else str(value)
            self.lines.append((label or key.replace("_", " "), text or plain))

    def add_number(self, key: str, value: complex, label: str | None = None) -> None:
        """Record a result as a string, which keeps every digit of an integer."""
        self.add(key, digits(value) if isinstance(value, int) else repr(value), label)

    def add_estimate(self, estimate: Estimate) -> None:
        logs = {"value": estimate.log_value, "low": estimate.log_low, "high": estimate.log_high}
        for key, logarithm in logs.items():
            # Outside the range of a float, only the logarithm is a JSON number.
            self.add(key, None if 709 < abs(logarithm) < math.inf else math.exp(logarithm), "")
            self.add(f"log_{key}", logarithm, "")
        value, low, high = map(from_logarithm, logs.values())
        self.lines.append(("estimate", value))
        interval = f"{100 * estimate.confidence:g}% interval"
        self.add("confidence", estimate.confidence, interval, f"{low} to {high}")
        self.add("hits", estimate.hits, text=f"{estimate.hits:,} of {estimate.shots:,}")
        self.add("shots", estimate.shots, "")

    @contextmanager
    def noting_warnings(self) -> Iterator[None]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("ignore")
            for category in (InputWarning, PrecisionWarning):
                warnings.simplefilter("always", category)
            yield
        self.notes += [str(warning.message) for warning in caught]

    def show(self, as_json: bool, after_another: bool = False) -> None:
        notes = list(dict.fromkeys(self.notes))
        if as_json:
            click.echo(json.dumps({**self.values, "notes": notes}))
            return
        if after_another:
            click.echo()
        width = max((len(label) for label, _ in self.lines), default=0)
        for label, text in self.lines:
            click.echo(f"{label:<{width}}  {text}")
        for note in notes:
            click.echo(f"Note: {note}", err=True)
