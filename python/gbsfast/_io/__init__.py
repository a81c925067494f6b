"""Bytes, text, tables and numerals, in and out. It knows no graph."""

from .cells import split_lines
from .decoding import decode, wide_encoding
from .figures import digits, duration, exponential, from_logarithm
from .findings import Findings
from .npy import ArrayHeader, array_header, array_slices, load_array, next_entries
from .numerals import is_nearly_a_number, is_number, to_number
from .reading import MAX_BYTES, PathLike, opened, read_bytes, require_bytes, unpacked
from .repeats import Digits, Model
from .splitting import content_lines, split_table, split_words
from .streams import Metered, Stream
from .tables import Row, Table
from .words import Column, Ids, Words
from .writing import is_among, new_figure, require_writable

__all__ = [
    "MAX_BYTES",
    "ArrayHeader",
    "Column",
    "Digits",
    "Findings",
    "Ids",
    "Metered",
    "Model",
    "PathLike",
    "Row",
    "Stream",
    "Table",
    "Words",
    "array_header",
    "array_slices",
    "content_lines",
    "decode",
    "digits",
    "duration",
    "exponential",
    "from_logarithm",
    "is_among",
    "is_nearly_a_number",
    "is_number",
    "load_array",
    "new_figure",
    "next_entries",
    "opened",
    "read_bytes",
    "require_bytes",
    "require_writable",
    "split_lines",
    "split_table",
    "split_words",
    "to_number",
    "unpacked",
    "wide_encoding",
]
