"""The distributions of the photon numbers of every few modes."""

from __future__ import annotations

import math
import time
from itertools import combinations, permutations
from typing import TYPE_CHECKING

import numpy as np

from ... import _core
from ..._fock import Wanted, cutoff_axes, filled
from ..._gaussian import prepared
from ..._runtime import Run, TooLargeError, positive_number, public_in, reporting
from .arguments import Light, not_negative

if TYPE_CHECKING:
    from collections.abc import Iterator

    from numpy.typing import ArrayLike, NDArray

    from ..._hints import SumOptions, Unpack

_DAY = 86_400.0


@public_in("gbsfast.quantum")
def n_body_marginals(
    mean: ArrayLike | None,
    cov: ArrayLike,
    cutoff: int,
    n: int,
    hbar: float = 2,
    **options: Unpack[SumOptions],
) -> list[NDArray[np.float64]]:
    """Return the photon-number distributions of each mode, each pair, and so on up to `n` modes.

    The array for `k` modes has `k` axes for the modes, and then `k` for their photon numbers below
    `cutoff`. Where a mode repeats, it holds zeros. Each distribution has the accuracy and the
    options of `GaussianState.probabilities`.

    >>> import numpy as np
    >>> n_body_marginals(np.zeros(4), 3 * np.eye(4), 2, 2)[1][0, 1].round(12).tolist()
    [[0.25, 0.125], [0.125, 0.0625]]
    """
    modes, n = len(Light.of(mean, cov, hbar).mean) // 2, not_negative("n", n)
    if n > modes:
        raise ValueError(f"The order of the marginals, {n}, is higher than the number of modes.")
    cutoff, state, run = not_negative("cutoff", cutoff), prepared(cov, mean, hbar), Run(**options)
    _core.require_memory(min(16 * (modes * cutoff) ** n, 1e300))
    marginals = [np.zeros((modes,) * order + (cutoff,) * order) for order in range(1, n + 1)]
    each = run._replace(progress=None)
    for group in _paced_groups(modes, n if cutoff else 0, cutoff, run):
        order = len(group)
        arguments, wanted = (state.reduced(list(group)),), Wanted(cutoff_axes(cutoff, order))
        chances = filled(_core.fock_probabilities, arguments, wanted, each, np.float64)
        for listed, axes in zip(permutations(group), permutations(range(order)), strict=True):
            marginals[order - 1][listed] = chances.transpose(axes)
    return marginals


def _paced_groups(modes: int, most: int, cutoff: int, run: Run) -> Iterator[tuple[int, ...]]:
    """The sets of modes, from the largest. Those that are done tell how long all will take."""
    limit = _DAY if run.max_seconds is None else positive_number("max_seconds", run.max_seconds)
    total = sum(math.comb(modes, order) * cutoff**order for order in range(1, most + 1))
    start, done = time.perf_counter(), 0
    with reporting(run.progress) as report:
        for order in range(most, 0, -1):
            for group in combinations(range(modes), order):
                gone = time.perf_counter() - start
                if done and gone > min(limit, 0.2) and gone * total / done > limit:
                    raise TooLargeError(
                        f"This would take {gone * total / done:.3g} seconds, and the limit "
                        f"(max_seconds) is {limit:.3g} seconds."
                    )
                if report:
                    report(done / total)
                yield group
                done += cutoff**order
