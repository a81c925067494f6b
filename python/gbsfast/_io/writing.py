"""Checks, before the work, that its output can be saved."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path
from typing import Any

from .._runtime import optional_module


def is_among(path: Path, files: Collection[Path]) -> bool:
    """Whether it is one of them under any name. On macOS, names may differ in case alone."""
    return path.resolve() in files or (
        path.exists() and any(file.exists() and path.samefile(file) for file in files)
    )


def require_writable(path: Path, inputs: Collection[Path] = ()) -> None:
    if not path.parent.is_dir():
        raise ValueError(f"{path}: Its folder does not exist.")
    if path.is_dir():
        raise ValueError(f"{path}: It is a folder.")
    if is_among(path, inputs):
        raise ValueError(f"{path}: It is one of the inputs. Choose another name to save to.")


def new_figure(path: Path, inputs: Collection[Path] = ()) -> Any:
    """A Matplotlib figure that can be saved to `path`."""
    figure = optional_module("matplotlib.figure").Figure(figsize=(6, 4), layout="tight")
    if path.suffix[1:].lower() not in figure.canvas.get_supported_filetypes():
        raise ValueError(f"{path}: A plot needs an extension such as .png, .svg or .pdf.")
    require_writable(path, inputs)
    return figure
