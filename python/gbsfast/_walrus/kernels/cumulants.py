"""Joint cumulants of photon numbers and of clicks."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Any

import numpy as np

from ... import _core
from ..._runtime import delivered, public_in
from .arguments import Light, asked

if TYPE_CHECKING:
    from collections.abc import Iterable

    from numpy.typing import ArrayLike

    from ..._hints import RunOptions, SumOptions, Unpack


@public_in("gbsfast.quantum")
def photon_number_cumulant(
    mu: ArrayLike | None,
    cov: ArrayLike,
    modes: Iterable[int],
    hbar: float = 2,
    **options: Unpack[SumOptions],
) -> np.float64:
    """Return the joint cumulant of the photon numbers of `modes`, in which a mode may repeat.

    Time and memory double with each distinct mode, as in `lmtl`, and grow only linearly with a
    mode's repeats. The options are those of `hafnian`.

    >>> import numpy as np
    >>> photon_number_cumulant([0, 0], 3 * np.eye(2), [0, 0]).item()
    2.0
    """
    light = Light.of(mu, cov, hbar)
    counts = Counter(light.numbered(modes, TypeError))
    outcome = asked(_core.joint_cumulant, (light.at(counts), [*counts.values()], False), options)
    return np.float64(delivered(outcome, options.get("precision", "auto")))


@public_in("gbsfast.quantum")
def click_cumulant(
    mu: ArrayLike | None,
    cov: ArrayLike,
    modes: Iterable[int],
    hbar: float = 2,
    **options: Unpack[RunOptions],
) -> Any:
    """Return the joint cumulant of the clicks of threshold detectors on `modes`, which may repeat.

    The time triples with each entry of `modes`. Weak light takes longer numbers, which are used for
    up to 18 entries. As in The Walrus, the result is real, but of a complex type unless each of the
    modes is displaced. The options are `threads`, `progress` and `max_seconds`.

    >>> import numpy as np
    >>> click_cumulant([0, 0], 3 * np.eye(2), [0, 0]).real.item()
    0.25
    """
    light = Light.of(mu, cov, hbar)
    counts = Counter(light.numbered(modes, IndexError))
    outcome = asked(_core.joint_cumulant, (light.at(counts), [*counts.values()], True), options)
    value, half = delivered(outcome), len(light.mean) // 2
    is_displaced = all(light.mean[mode] or light.mean[half + mode] for mode in counts)
    return np.float64(value) if is_displaced else np.complex128(value)
