"""Optional dependencies."""

from importlib import import_module
from typing import Any

_INSTALL = {"matplotlib": 'pip install ".[plot]" in a clone of gbsfast, or pip install matplotlib'}


def optional_module(name: str) -> Any:
    """Import a module, or say how to install it."""
    package = name.partition(".")[0]
    try:
        return import_module(name)
    except ModuleNotFoundError as error:
        if (error.name or "").partition(".")[0] != package:
            raise
        command = _INSTALL.get(package, f"pip install {package}")
        raise ImportError(f"This needs {package}. Install it with: {command}") from None
