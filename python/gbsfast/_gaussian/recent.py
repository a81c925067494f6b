"""Recognises a state that was just prepared: callers ask about one state thousands of times.

A state is known by the bytes of its numbers, so an array that was changed in place is a new state.
"""

from __future__ import annotations

import os
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .. import _core
from .preparation import converted

_MOST_STATES = 8
# Of all their covariance matrices together. With its factors, an entry takes about 100 bytes.
_MOST_ENTRIES = 250_000

_Content: TypeAlias = "tuple[bytes, np.dtype[Any], tuple[int, ...]] | None"


class _Known(NamedTuple):
    key: tuple[_Content, _Content, float]
    state: _core.State


# Newest first. It is only ever replaced whole, so threads need no lock.
_recent: tuple[_Known, ...] = ()


def prepared(cov: Any, mean: Any, hbar: Any) -> _core.State:
    if not (
        _has_content(cov)
        and (mean is None or _has_content(mean))
        and (type(hbar) is int or isinstance(hbar, float))
    ):
        return converted(cov, mean, hbar, None).prepared()
    key = (
        (cov.tobytes(), cov.dtype, cov.shape),
        None if mean is None else (mean.tobytes(), mean.dtype, mean.shape),
        hbar,
    )
    for known, state in _recent:
        if known == key:
            return state
    # Another thread may write to the arrays meanwhile, so the state is made from the key.
    state = converted(_array(key[0]), _array(key[1]), hbar, None).prepared()
    _remember(_Known(key, state))
    return state


def forget_states() -> None:
    global _recent
    _recent = ()


def _has_content(array: Any) -> bool:
    return type(array) is np.ndarray and array.size <= _MOST_ENTRIES and array.dtype.kind in "fic"


def _array(content: _Content) -> Any:
    return content and np.ndarray(content[2], content[1], content[0])


def _remember(newest: _Known) -> None:
    global _recent
    kept = (newest, *_recent[: _MOST_STATES - 1])
    while sum([known.state.size for known in kept]) > _MOST_ENTRIES:
        kept = kept[:-1]
    _recent = kept


if hasattr(os, "register_at_fork"):
    # A thread that was factorising a state does not exist in the child, which would wait for it.
    os.register_at_fork(after_in_child=forget_states)
