"""Montrealers, Bristolians, and hafnians of low rank."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ... import _core
from ..._core import Outcome
from ..._runtime import Run, call_core, delivered, public_in
from .arguments import float_array

if TYPE_CHECKING:
    from collections.abc import Mapping

    from numpy.typing import ArrayLike

    from ..._hints import SumOptions, Unpack


@public_in("gbsfast")
def mtl(A: ArrayLike, **options: Unpack[SumOptions]) -> complex:
    """Return the montrealer: the hafnian's terms that join all modes in one cycle.

    Mode `k` of `n` has the rows `k` and `n + k` of `A`. The time grows as `n² 2ⁿ`, and the memory
    as `√n 2ⁿ`: 24 modes take about a gigabyte. The options are those of `hafnian`.

    >>> import numpy as np
    >>> mtl(np.ones((6, 6)))
    (8+0j)
    """
    return _montrealer(A, None, options)


@public_in("gbsfast")
def lmtl(A: ArrayLike, zeta: ArrayLike, **options: Unpack[SumOptions]) -> complex:
    """Return the loop montrealer: `mtl`, plus the paths through all modes that end in two loops.

    `zeta` has an entry for each row of `A`. A path has the weight `conj(ζ) X A ⋯ X A ζ / 2` in each
    direction, where `X` swaps the two rows of each mode. It takes twice the memory of `mtl`.
    """
    return _montrealer(A, zeta, options)


def _montrealer(A: Any, zeta: Any, options: Mapping[str, Any]) -> complex:
    reply = NotImplemented if options else _core.montrealer(A, zeta)
    if reply is NotImplemented:
        matrix = float_array(A, "Input matrix", 2)
        if len(matrix) != matrix.shape[1]:
            raise ValueError(f"Input matrix must be square. Its shape is {matrix.shape}.")
        if len(matrix) % 2:
            raise ValueError("The matrix dimension must be even.")
        if zeta is not None and len(zeta := float_array(zeta, "zeta", 1).copy()) != len(matrix):
            raise ValueError("zeta must be a vector matching the dimension of A.")
        reply = call_core(_core.montrealer, (matrix, zeta), Run(**options))
    return complex(_number(reply, options))


@public_in("gbsfast")
def brs(A: ArrayLike, E: ArrayLike, **options: Unpack[SumOptions]) -> complex:
    """Return the Bristolian: the sum of `(-1)^(m - |Y|) perm(A_Y† A_Y + E)` over the sets `Y` of
    the `m` rows of `A`.

    If `T` holds the columns of a lossy network for `n` single photons, `A` its rows for some
    detectors, and `E = I - T†T`, this is the chance that exactly those detectors click. The time
    grows as `2^(m + n)`. The result is a `float` if both matrices are real. The options are those
    of `hafnian`.

    >>> brs([[0.5, 0.5]], [[0.75, -0.25], [-0.25, 0.75]])
    0.375
    """
    return _bristolian(A, E, options)


@public_in("gbsfast")
def ubrs(A: ArrayLike, **options: Unpack[SumOptions]) -> complex:
    """Return the unitary Bristolian, which is `brs` with `E = 0`.

    For a few rows, the time is polynomial in the number of columns.
    """
    return _bristolian(A, None, options)


def _bristolian(A: Any, E: Any, options: Mapping[str, Any]) -> Any:
    reply = NotImplemented if options else _core.bristolian(A, E)
    if reply is NotImplemented:
        matrices = float_array(A, "A", 2), None if E is None else float_array(E, "E", 2)
        reply = call_core(_core.bristolian, matrices, Run(**options))
    return _number(reply, options)


@public_in("gbsfast")
def low_rank_hafnian(G: ArrayLike, **options: Unpack[SumOptions]) -> Any:
    """Return the hafnian of `G @ G.T`, where `G` has `n` rows and `r` columns.

    The time grows as `n^r / r!`, and never beyond that of `hafnian`. Above about 250 rows the terms
    leave the range of a double, and slower exact arithmetic takes over. The options are those of
    `hafnian`.

    Returns:
        The integer 0 for an odd `n`, a NumPy number of the type of `G` for one column, and
        otherwise a `complex`.

    >>> import numpy as np
    >>> low_rank_hafnian(np.ones((4, 2)))
    (12+0j)
    """
    reply = NotImplemented if options else _core.low_rank_hafnian(G)
    if reply is NotImplemented:
        G = float_array(G, "G", 2)
        reply = call_core(_core.low_rank_hafnian, (G,), Run(**options))
    value, (rows, rank) = _number(reply, options), np.shape(G)
    if rows % 2:
        return 0
    if rank == 1:
        return np.float64(value) if type(value) is float else np.complex128(value)
    return complex(value)


def _number(reply: Any, options: Mapping[str, Any]) -> Any:
    return delivered(reply, options.get("precision", "auto")) if type(reply) is Outcome else reply
