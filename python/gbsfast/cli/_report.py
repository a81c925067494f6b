"""One result, as aligned lines or as a line of JSON."""

from __future__ import annotations

import json
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from typing import Any

import click

from .._errors import InputWarning, PrecisionWarning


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

    @contextmanager
    def noting_warnings(self) -> Iterator[None]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("ignore")
            for category in (InputWarning, PrecisionWarning):
                warnings.simplefilter("always", category)
            yield
        self.notes += [str(warning.message) for warning in caught]

    def show(self, as_json: bool) -> None:
        notes = list(dict.fromkeys(self.notes))
        if as_json:
            click.echo(json.dumps({**self.values, "notes": notes}))
            return
        width = max(len(label) for label, _ in self.lines)
        for label, text in self.lines:
            click.echo(f"{label:<{width}}  {text}")
        for note in notes:
            click.echo(f"Note: {note}", err=True)


def digits(number: int) -> str:
    """Every digit, also past the length at which `str` refuses."""
    return str(Decimal(number))


def from_logarithm(logarithm: float) -> str:
    """Five significant digits of a number that may be outside the range of a float."""
    if abs(logarithm) < 700 or math.isinf(logarithm):
        return f"{math.exp(logarithm):.5g}"
    return f"{Context(prec=5, Emin=MIN_EMIN, Emax=MAX_EMAX).exp(Decimal(logarithm)):.4e}"
