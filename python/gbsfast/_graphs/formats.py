"""Recognises a file's format and hands the file to its reader."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from . import binary
from .listing import Listing
from .tables import read_table
from .text import decode

_BINARY: dict[str, tuple[bytes, Callable[[bytes], Iterator[Listing]]]] = {
    "npy": (b"\x93NUMPY", binary.read_npy),
    "npz": (b"PK\x03\x04", binary.read_npz),
}
_TABLES = ("edgelist", "adjlist", "matrix")
FORMATS = (*_TABLES, *_BINARY)

_SUFFIXES = {"edges": "edgelist", **{name: name for name in FORMATS}}


def read_listings(
    data: bytes, name: str, format: str | None, skip_rows: int | None
) -> Iterator[Listing]:
    """Yield the graphs of a file. Its content decides the format before its `name` does."""
    suffix = name.lower().removesuffix(".gz").rpartition(".")[2]
    by_content = (format for format, (magic, _) in _BINARY.items() if data.startswith(magic))
    format = format or next(by_content, None) or _SUFFIXES.get(suffix)
    try:
        if format in _BINARY:
            yield from _BINARY[format][1](data)
        else:
            yield read_table(decode(data), format, skip_rows)
    except (ValueError, Warning):
        raise
    except Exception as error:
        # Other libraries' parsers fail on a damaged file with exceptions of every kind.
        raise ValueError(f"It is not a valid {format or 'graph'} file: {error}") from error
