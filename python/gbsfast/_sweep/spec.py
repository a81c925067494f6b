"""Reads a spec, and finds its mistakes before any work starts."""

from __future__ import annotations

import glob
import os
import re
import sys
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from .._formats import FORMATS, two_columns
from .._io import PathLike, decode, read_bytes
from .._runtime import pickled_as
from .families import FAMILIES
from .settings import REQUIRED, Grid, Setting, at_least, nearest, of_type, one_of
from .sources import FamilySource, FileSource, ObjectSource, Source
from .tasks import TASKS, require_compatible

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

SpecLike: TypeAlias = PathLike | Mapping[str, Any]

_VERSION = 1
_NO_MATCH = "No file matches"
_FILE_KEYS = {
    "path": Setting(of_type("text", str, os.PathLike), REQUIRED),
    "format": Setting(one_of(*FORMATS)),
    "one_way": Setting(one_of("keep", "drop")),
    "parallel": Setting(one_of("merge", "count")),
    "skip_rows": Setting(at_least(0)),
    "columns": Setting(two_columns),
    "header": Setting(of_type("true or false", bool)),
    "biadjacency": Setting(of_type("true or false", bool)),
    "decimal": Setting(one_of("point", "comma")),
    "part": Setting(of_type("text", str)),
}


@pickled_as("spec")
@dataclass(frozen=True)
class Spec:
    task: str
    sources: list[Source]
    options: Grid
    files: frozenset[Path]
    """What must not be written over."""


def read_spec(spec: SpecLike, own_files: Collection[Path] = ()) -> Spec:
    """No pattern matches `own_files`, or the spec itself."""
    reserved = frozenset(path.resolve() for path in own_files)
    if isinstance(spec, Mapping):
        return _checked(spec, Path(), reserved)
    if not isinstance(spec, (str, os.PathLike)):
        raise TypeError(f"A spec must be a path or a mapping, not {type(spec).__name__}.")
    path, text = Path(spec), ""
    try:
        text = decode(read_bytes(spec))
        table = tomllib.loads(text)
        return _checked(table, path.parent, reserved | {path.resolve()})
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise ValueError(f"{path}: It is not valid TOML: {error}.{_advice(text)}") from None
    except (ValueError, TypeError) as error:
        advice = _advice(text) if str(error).startswith(_NO_MATCH) else ""
        raise ValueError(f"{path}: {error}{advice}") from None


def _advice(text: str) -> str:
    """A Windows path in double quotes is no TOML, or holds characters that were not meant."""
    if re.search(r'"[^"\\\n]*\\[^"\\\n][^"\n]*"', text):
        return " Within double quotes a backslash starts an escape: write paths with /."
    return ""


def _checked(table: Mapping[str, Any], folder: Path, reserved: frozenset[Path]) -> Spec:
    options = table.get("options", {})
    if not isinstance(options, Mapping):
        raise ValueError("options must be a table, such as [options].")
    for key in table:
        if any(key in task.options for task in TASKS.values()):
            raise ValueError(f"The key {key!r} belongs under [options].")
        nearest(key, ("task", "graphs", "options", "version"), "key")
    if table.get("version", _VERSION) != _VERSION:
        raise ValueError(f"Its version is {table['version']!r}, and this gbsfast reads {_VERSION}.")
    for key in ("task", "graphs"):
        if key not in table:
            advice = " It must come before [options]." if key in options else ""
            raise ValueError(f"The key {key!r} is missing.{advice}")
    task = nearest(table["task"], TASKS, "task")
    grid = Grid.checked(options, TASKS[task].options, f"{task} option")
    require_compatible(task, grid.values)

    entries = table["graphs"] if isinstance(table["graphs"], (list, tuple)) else [table["graphs"]]
    if not entries:
        raise ValueError("The list of graphs is empty.")
    sources: list[Source] = []
    matched: dict[FileSource, None] = {}
    for number, entry in enumerate(entries):
        if isinstance(entry, (str, os.PathLike)):
            entry = {"path": entry}
        if isinstance(entry, Mapping) and "family" in entry:
            sources.append(_family(entry))
        elif isinstance(entry, Mapping):
            fresh = [file for file in _files(entry, folder, reserved) if file not in matched]
            sources += fresh
            matched |= dict.fromkeys(fresh)
        elif hasattr(entry, "__len__"):
            sources.append(ObjectSource(f"graphs[{number}]", entry))
        else:
            raise ValueError(f"An entry of graphs must be a path or a table, not {entry!r}.")
    return Spec(task, sources, grid, reserved | {file.path.resolve() for file in matched})


def _family(entry: Mapping[str, Any]) -> FamilySource:
    name = nearest(re.sub("[_ ]", "-", str(entry["family"])), FAMILIES, "family")
    parameters = {key: value for key, value in entry.items() if key != "family"}
    return FamilySource(
        name, Grid.checked(parameters, FAMILIES[name].parameters, f"{name} parameter")
    )


def _files(entry: Mapping[str, Any], folder: Path, reserved: frozenset[Path]) -> Iterator[Any]:
    if "path" not in entry:
        for key in entry:
            if not any(key in family.parameters for family in FAMILIES.values()):
                nearest(key, ("family", *_FILE_KEYS), "key")
        raise ValueError("A table in graphs needs a family or a path.")
    # A list of two columns is one value, where other lists are swept.
    entry = {key: [value] if key == "columns" else value for key, value in entry.items()}
    for reading in Grid.checked(entry, _FILE_KEYS, "key"):
        pattern = os.path.expanduser(reading.pop("path"))  # noqa: PTH111
        # A pattern keeps the form in which it was written, which pathlib would change.
        found = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207
        # Rows name a file alike on every system.
        found = [name.replace(os.sep, "/") for name in found]
        paths = {
            name: (folder / name).absolute()
            for name in ([pattern] if (folder / pattern).is_file() else sorted(found, key=_natural))
            if (folder / name).is_file() and (folder / name).resolve() not in reserved
        }
        if not paths:
            raise ValueError(f"{_NO_MATCH} {pattern!r} in {folder.absolute()}.")
        yield from (FileSource(name, path, **reading) for name, path in paths.items())


def _natural(name: str) -> list[Any]:
    """Sorts g2 before g10."""
    return [int(part) if place % 2 else part for place, part in enumerate(re.split(r"(\d+)", name))]
