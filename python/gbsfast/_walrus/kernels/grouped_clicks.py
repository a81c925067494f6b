"""The distribution of the total number of clicks, estimated in phase space."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ... import _core
from ..._runtime import PrecisionWarning, Run, call_core, core_seed, public_in, warn_caller
from .arguments import float_array, real_array, whole

if TYPE_CHECKING:
    from collections.abc import Mapping

    from numpy.typing import ArrayLike, NDArray

    from ..._hints import RunOptions, Unpack
    from ..._runtime import Seed


@public_in("gbsfast.grouped_click_probabilities")
def grouped_click_probabilities(
    phn: ArrayLike,
    chn: ArrayLike,
    t_matrix: ArrayLike,
    num_samples: int,
    num_groups: int,
    seed: Seed = 1990,
    **options: Unpack[RunOptions],
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Estimate the chance of each total number of clicks, from samples of the positive P function.

    An estimate has a statistical error, and may be negative. With an integer seed, it uses the same
    random numbers as The Walrus. The options are `threads`, `progress` and `max_seconds`.

    Args:
        phn: Each input's mean number of photons.
        chn: Each input's `⟨aa⟩`.
        t_matrix: The transfer matrix, with a row for each detector and a column for each input.
        num_samples: The number of samples. Those that would not fill a group are left out.
        num_groups: The number of groups that make an estimate each.

    Returns:
        The mean of the groups' estimates, and the standard deviation among them. The error of the
        mean is that deviation over `sqrt(num_groups - 1)`.

    >>> chances, _ = grouped_click_probabilities([1], [0], [[1]], 100_000, 10)
    >>> chances.round(2).tolist()
    [0.5, 0.5]
    """
    if chn is None:
        raise TypeError("chn must be an array, not None.")
    return _estimate((t_matrix, phn, chn, num_samples, num_groups, seed), options)


@public_in("gbsfast.grouped_click_probabilities")
def grouped_click_probabilities_squeezed(
    input_sq: ArrayLike,
    t_matrix: ArrayLike,
    num_samples: int,
    num_groups: int,
    seed: Seed = 1990,
    **options: Unpack[RunOptions],
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """`grouped_click_probabilities` for squeezed vacua with the parameters `input_sq`."""
    return _estimate((t_matrix, input_sq, None, num_samples, num_groups, seed), options)


def _estimate(
    given: tuple[Any, ...], options: Mapping[str, Any]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    reply = NotImplemented if options else _core.grouped_clicks(*given)
    if reply is NotImplemented:
        reply = call_core(_core.grouped_clicks, _converted(*given), Run(**options))
    chances, deviations, is_finite = reply
    if not is_finite:
        warn_caller("The weights of the samples overflow double precision.", PrecisionWarning)
    return chances, deviations


def _converted(
    t_matrix: Any, strengths: Any, coherences: Any, num_samples: Any, num_groups: Any, seed: Seed
) -> tuple[Any, ...]:
    transfer = float_array(t_matrix, "t_matrix", 2)
    strengths = real_array(strengths, "input_sq" if coherences is None else "phn", 1)
    coherences = None if coherences is None else real_array(coherences, "chn", 1)
    samples, groups = whole("num_samples", num_samples), whole("num_groups", num_groups)
    if not 0 < groups <= samples:
        fault = ValueError if min(samples, groups) < 0 else ZeroDivisionError
        raise fault(f"num_groups must be from 1 to num_samples, which is {samples}, not {groups}.")
    for vector in (strengths, coherences):
        if vector is not None and len(vector) != transfer.shape[1]:
            raise ValueError(
                f"t_matrix has {transfer.shape[1]} columns, but there are {len(vector)} inputs."
            )
    start = int(seed) if isinstance(seed, (int, np.integer)) else core_seed(seed)
    return transfer, strengths, coherences, samples, groups, start % 2**32
