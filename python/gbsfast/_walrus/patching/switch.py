"""Turns the patch on and off."""

from __future__ import annotations

import sys
import threading
from contextlib import suppress
from importlib import import_module
from typing import Any

from ..._runtime import optional_module
from .relay import Relay, can_relay
from .routes import routes

_VERSIONS = ("0.20.", "0.21.", "0.22.")

_lock = threading.RLock()
_relays: dict[Any, Relay] = {}
# The patch is in force while it has a hold. Undoing it ends the period in which they were taken.
_holds = 0
_period = object()


class Patch:
    """One hold on the patch, which the end of a `with` block gives up."""

    def __init__(self) -> None:
        self._period: object = _take_hold()

    def __enter__(self) -> None:
        with _lock:
            if self._period is not _period:
                self._period = _take_hold()

    def __exit__(self, *_: object) -> None:
        global _holds
        with _lock:
            if self._period is _period:
                self._period, _holds = None, _holds - 1
                if not _holds:
                    unpatch_thewalrus()

    def __repr__(self) -> str:
        return f"<The Walrus is {'patched' if _holds else 'not patched'}>"

    def __reduce__(self) -> tuple[Any, ...]:
        # A worker that was asked to patch itself sends this back, where it must change nothing.
        return type(None), ()


def patch_thewalrus() -> Patch:
    """Make The Walrus 0.20 to 0.22 use gbsfast, also in packages that have imported it already.

    A call that worked before still works, and gives the same type and, up to The Walrus's error,
    the same value. Whatever gbsfast cannot take goes to the original function.

    The patch holds at once, for all threads and for forked processes, until `unpatch_thewalrus`.
    As `with patch_thewalrus():` it ends with the block, unless another call still holds it.

    Raises:
        ImportError: The Walrus is missing, or is of another version.
    """
    return Patch()


def unpatch_thewalrus() -> None:
    """Undo `patch_thewalrus`, however often it was called."""
    global _holds, _period
    with _lock:
        _holds, _period = 0, object()
        for relay in _relays.values():
            relay.remove()


def _take_hold() -> object:
    global _holds
    # Imports take locks of their own, so they come before ours.
    found = _installed_routes()
    with _lock:
        for theirs, adapter, plain in found:
            if theirs not in _relays and can_relay(theirs, adapter):
                _relays[theirs] = Relay(theirs, adapter, plain)
        for relay in _relays.values():
            relay.install()
        _holds += 1
        return _period


def _installed_routes() -> list[tuple[Any, Any, Any]]:
    thewalrus = optional_module("thewalrus")
    if thewalrus is sys.modules["gbsfast"]:
        return []
    if not (version := thewalrus.__version__).startswith(_VERSIONS):
        raise ImportError(f"patch_thewalrus knows The Walrus 0.20 to 0.22, not {version}.")
    found = []
    for module, adapter, plain in routes():
        with suppress(AttributeError, ModuleNotFoundError):
            theirs = getattr(import_module(f"thewalrus{module}"), adapter.__name__)
            found.append((theirs, adapter, plain))
    return found
