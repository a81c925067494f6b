"""Expectations of products of ladder operators and of photon numbers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ... import _core
from ..._runtime import delivered, public_in, real_number, whole_numbers
from .arguments import Light, asked, not_negative, plain

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from ..._hints import SumOptions, Unpack


@public_in("gbsfast.quantum")
def s_ordered_expectation(
    mu: ArrayLike | None,
    cov: ArrayLike,
    rpt: ArrayLike,
    hbar: float = 2,
    s: float = 0,
    **options: Unpack[SumOptions],
) -> complex:
    """Return the expectation of an `s`-ordered product of ladder operators.

    The time is that of `hafnian_repeated` with these repeats, whose options it takes.

    Args:
        rpt: The powers of each mode's creation operator, and then those of the annihilation
            operators.
        s: 1 for normal order, 0 for symmetric order, and -1 for antinormal order.

    >>> import numpy as np
    >>> s_ordered_expectation([0, 0], np.eye(2), [1, 1]).item()
    (0.5+0j)
    """
    light, powers = Light.of(mu, cov, hbar), whole_numbers(rpt, "rpt")
    if powers.shape != light.mean.shape:
        raise ValueError(f"rpt must have the shape {light.mean.shape}, not {powers.shape}.")
    pairs = {mode: pair for mode, pair in enumerate(powers.reshape(2, -1).T.tolist()) if any(pair)}
    counts = [count for pair in pairs.values() for count in pair]
    arguments = light.at(pairs), counts, real_number("s", plain(s))
    value = delivered(
        asked(_core.ordered_expectation, arguments, options), options.get("precision", "auto")
    )
    return _typed(value, len(pairs))


@public_in("gbsfast.quantum")
def normal_ordered_expectation(
    mu: ArrayLike | None,
    cov: ArrayLike,
    rpt: ArrayLike,
    hbar: float = 2,
    **options: Unpack[SumOptions],
) -> complex:
    """Return `s_ordered_expectation` with every creation operator on the left."""
    return s_ordered_expectation(mu, cov, rpt, hbar, 1, **options)


@public_in("gbsfast.quantum")
def photon_number_moment(
    mu: ArrayLike | None,
    cov: ArrayLike,
    indices: Mapping[int, int],
    hbar: float = 2,
    **options: Unpack[SumOptions],
) -> NDArray[np.float64]:
    """Return the expectation of a product of powers of photon numbers, as an array of no dimension.

    `indices` is `{mode: power}`. The time doubles with each factor, but is polynomial in the powers
    of a few modes. Powers of 30 in each of two modes take seconds. The options are those of
    `hafnian`.

    >>> import numpy as np
    >>> photon_number_moment([0, 0], 3 * np.eye(2), {0: 3})
    array(13.)
    """
    if not isinstance(indices, Mapping):
        raise TypeError(f"indices must be a dictionary {{mode: power}}, not {indices!r}.")
    light, powers = Light.of(mu, cov, hbar), Counter[int]()
    given = [not_negative("A power", power) for power in indices.values()]
    for mode, power in zip(light.numbered(indices, TypeError), given, strict=True):
        powers[mode] += power
    return np.array(_moment(light, +powers, options))


@public_in("gbsfast.quantum")
def photon_number_expectation(
    mu: ArrayLike | None,
    cov: ArrayLike,
    modes: Iterable[int],
    hbar: float = 2,
    **options: Unpack[SumOptions],
) -> complex:
    """Return `photon_number_moment` with the power 1 for each of `modes`, as a complex number.

    A mode that is listed twice counts once.
    """
    return _of_equal_powers(Light.of(mu, cov, hbar), modes, 1, options)


@public_in("gbsfast.quantum")
def photon_number_squared_expectation(
    mu: ArrayLike | None,
    cov: ArrayLike,
    modes: Iterable[int],
    hbar: float = 2,
    **options: Unpack[SumOptions],
) -> complex:
    """Return `photon_number_expectation` with each photon number squared.

    The time grows fourfold with each mode.
    """
    return _of_equal_powers(Light.of(mu, cov, hbar), modes, 2, options)


def _of_equal_powers(
    light: Light, modes: Iterable[int], power: int, options: Mapping[str, Any]
) -> complex:
    powers = dict.fromkeys(light.numbered(modes, IndexError), power)
    return _typed(_moment(light, powers, options), len(powers))


def _moment(light: Light, powers: Mapping[int, int], options: Mapping[str, Any]) -> Any:
    outcome = asked(_core.photon_moment, (light.at(powers), list(powers.values())), options)
    return delivered(outcome, options.get("precision", "auto"))


def _typed(value: complex, modes: int) -> complex:
    """As in The Walrus, an empty product and a vanishing one are real."""
    return np.complex128(value) if value and modes else value.real
