"""Optional dependencies."""

from importlib import import_module
from typing import Any

_EXTRAS = {
    "jax": "jax",
    "torch": "torch",
    "matplotlib": "plot",
    "rdkit": "molecules",
    **dict.fromkeys(("openpyxl", "xlrd"), "excel"),
    **dict.fromkeys(("distributed", "pyarrow"), "sweep"),
}


def optional_module(name: str) -> Any:
    """Import a module, or say how to install it."""
    package = name.partition(".")[0]
    try:
        return import_module(name)
    except ModuleNotFoundError as error:
        if (error.name or "").partition(".")[0] != package:
            raise
        command = f"pip install {package}"
        if package in _EXTRAS:
            command = f'pip install ".[{_EXTRAS[package]}]" in a clone of gbsfast, or {command}'
        raise ImportError(f"This needs {package}. Install it with: {command}") from None
