"""Rows as a CSV or Parquet file."""

from __future__ import annotations

import csv
import itertools
import json
import os
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from .._io import require_writable
from .._runtime import optional_module

Row = dict[str, Any]

NUMERALS = ("perfect_matchings", "hafnian", "permanent", "torontonian", "shots_needed")
"""The columns that hold numbers of any length, as text."""
# A spreadsheet takes a cell that begins with one of these for a formula.
_FORMULA_STARTS = tuple("=+-@\t\r\n")
_ROWS_AT_ONCE = 10_000


class TableFile:
    def __init__(self, path: Path, inputs: Collection[Path]) -> None:
        """Fail now, not after the sweep, if the file cannot be made."""
        self.path, self.is_csv = path, path.suffix.lower() == ".csv"
        if path.suffix.lower() not in (".csv", ".parquet"):
            raise ValueError(f"{path}: An export must end in .csv or .parquet.")
        require_writable(path, inputs)
        if not self.is_csv:
            optional_module("pyarrow.parquet")

    def write(self, rows: Iterable[Row]) -> None:
        """An earlier export stays whole until the new one is. `rows` is read twice."""
        draft = self.path.with_name(f".{self.path.name}.{os.getpid()}")
        try:
            (_write_csv if self.is_csv else _write_parquet)(draft, rows, _column_types(rows))
            draft.replace(self.path)
        except OSError as error:
            cause = error.strerror or str(error)
            if isinstance(error, PermissionError) and draft.exists():
                # Windows replaces no file that a program has open.
                cause += ". If another program has it open, close it there, and export again"
            raise OSError(error.errno, cause, str(self.path)) from None
        finally:
            draft.unlink(missing_ok=True)


def _column_types(rows: Iterable[Row]) -> dict[str, type]:
    """A column that only later rows have goes before the one that follows it there."""
    names: list[str] = []
    found: dict[str, set[type]] = {}
    for row in rows:
        place = len(names)
        for name in reversed(row) if row.keys() - found.keys() else ():
            if name not in found:
                names.insert(place, name)
                found[name] = set()
            place = names.index(name)
        for name, value in row.items():
            is_long = isinstance(value, int) and abs(value) >= 2**63
            is_text = is_long or name in NUMERALS or isinstance(value, (list, tuple))
            found[name].add(str if is_text else type(value))
    return {name: _common(found[name] - {type(None)}) for name in names}


def _common(types: set[type]) -> type:
    return types.pop() if len(types) == 1 else float if types == {int, float} else str


def _write_csv(path: Path, rows: Iterable[Row], types: dict[str, type]) -> None:
    def cell(name: str, value: Any) -> Any:
        if isinstance(value, list):
            return json.dumps(value)
        is_text = isinstance(value, str) and name not in NUMERALS
        return f"'{value}" if is_text and value.startswith(_FORMULA_STARTS) else value

    with path.open("w", newline="", encoding="utf-8", errors="backslashreplace") as file:
        writer = csv.writer(file)
        writer.writerow(types)
        writer.writerows([cell(name, row.get(name)) for name in types] for row in rows)


def _write_parquet(path: Path, rows: Iterable[Row], types: dict[str, type]) -> None:
    def cell(value: Any, kind: type) -> Any:
        if value is None or kind is not str:
            return value
        if isinstance(value, list):
            return json.dumps(value)
        return str(value).encode(errors="backslashreplace").decode()

    arrow, remaining = optional_module("pyarrow"), iter(rows)
    kinds = {str: "string", int: "int64", float: "float64", bool: "bool"}
    schema = arrow.schema([(name, kinds[kind]) for name, kind in types.items()])
    with optional_module("pyarrow.parquet").ParquetWriter(path, schema) as writer:
        while some := list(itertools.islice(remaining, _ROWS_AT_ONCE)):
            columns = {name: [cell(row.get(name), types[name]) for row in some] for name in types}
            writer.write_table(arrow.table(columns, schema))
