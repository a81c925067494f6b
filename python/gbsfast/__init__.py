"""Fast hafnians, perfect-matching counts and Gaussian boson sampling encodings of graphs."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._core import VERSION as __version__
from ._errors import InputWarning, PrecisionWarning, TooLargeError
from ._hafnian import hafnian

if TYPE_CHECKING:
    from ._counting import count_perfect_matchings
    from ._encoding import Encoding, encode
    from ._graphs import read_graph, read_graphs

# These load on first use, so that a caller of the matrix functions pays for NumPy alone.
_LAZY = {
    "Encoding": "_encoding",
    "count_perfect_matchings": "_counting",
    "encode": "_encoding",
    "read_graph": "_graphs",
    "read_graphs": "_graphs",
}

__all__ = [
    "Encoding",
    "InputWarning",
    "PrecisionWarning",
    "TooLargeError",
    "__version__",
    "count_perfect_matchings",
    "encode",
    "hafnian",
    "read_graph",
    "read_graphs",
]


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(f".{_LAZY[name]}", __name__), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
