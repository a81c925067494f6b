"""The chances of detector patterns in a Gaussian state."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, overload

from .._runtime import (
    Precision,
    Progress,
    Run,
)
from .patterns import click_chances, photon_chances
from .recent import prepared

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from .._hints import RealMatrix, Reals, RealVector, StateOptions, SumOptions, Unpack


@overload
def photon_probability(
    cov: ArrayLike,
    pattern: RealVector,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[StateOptions],
) -> float: ...
@overload
def photon_probability(
    cov: ArrayLike,
    pattern: RealVector,
    *,
    return_error: Literal[True],
    **options: Unpack[StateOptions],
) -> tuple[float, float]: ...
@overload
def photon_probability(
    cov: ArrayLike,
    pattern: RealMatrix,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[StateOptions],
) -> Reals: ...
@overload
def photon_probability(
    cov: ArrayLike,
    pattern: RealMatrix,
    *,
    return_error: Literal[True],
    **options: Unpack[StateOptions],
) -> tuple[Reals, Reals]: ...
@overload
def photon_probability(
    cov: ArrayLike,
    pattern: ArrayLike,
    *,
    return_error: Literal[True],
    **options: Unpack[StateOptions],
) -> tuple[Any, Any]: ...
@overload
def photon_probability(
    cov: ArrayLike, pattern: ArrayLike, *, return_error: bool = ..., **options: Unpack[StateOptions]
) -> Any: ...
def photon_probability(
    cov: ArrayLike,
    pattern: ArrayLike,
    *,
    mean: ArrayLike | None = None,
    hbar: float = 2,
    precision: Precision = "auto",
    return_error: bool = False,
    threads: int | None = None,
    progress: Progress = None,
    max_seconds: float | None = None,
) -> Any:
    """Return the chance that photon counters show `pattern`.

    The last few states are recognised by their numbers, and are not prepared again.

    Args:
        cov: The covariance matrix, in `xxpp` order.
        pattern: A photon number for each mode, or an array of such patterns.
        mean: The mean of the quadratures, if the state is displaced.
        hbar: The vacuum's covariance is `hbar / 2` times the identity.

    The other options are those of `hafnian`.

    >>> photon_probability([[3, 0], [0, 3]], [[0], [1], [2]]).round(12).tolist()
    [0.5, 0.25, 0.125]
    """
    state, run = prepared(cov, mean, hbar), Run(threads, progress, max_seconds, precision)
    return photon_chances(state, pattern, run, return_error)


@overload
def click_probability(
    cov: ArrayLike,
    pattern: RealVector,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[StateOptions],
) -> float: ...
@overload
def click_probability(
    cov: ArrayLike,
    pattern: RealVector,
    *,
    return_error: Literal[True],
    **options: Unpack[StateOptions],
) -> tuple[float, float]: ...
@overload
def click_probability(
    cov: ArrayLike,
    pattern: RealMatrix,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[StateOptions],
) -> Reals: ...
@overload
def click_probability(
    cov: ArrayLike,
    pattern: RealMatrix,
    *,
    return_error: Literal[True],
    **options: Unpack[StateOptions],
) -> tuple[Reals, Reals]: ...
@overload
def click_probability(
    cov: ArrayLike,
    pattern: ArrayLike,
    *,
    return_error: Literal[True],
    **options: Unpack[StateOptions],
) -> tuple[Any, Any]: ...
@overload
def click_probability(
    cov: ArrayLike, pattern: ArrayLike, *, return_error: bool = ..., **options: Unpack[StateOptions]
) -> Any: ...
def click_probability(
    cov: ArrayLike,
    pattern: ArrayLike,
    *,
    mean: ArrayLike | None = None,
    hbar: float = 2,
    precision: Precision = "auto",
    return_error: bool = False,
    threads: int | None = None,
    progress: Progress = None,
    max_seconds: float | None = None,
) -> Any:
    """Return the chance that threshold detectors show `pattern`: 1 for a click, and 0 for none.

    The arguments are those of `photon_probability`. The time doubles with every click.

    >>> round(click_probability([[3, 0], [0, 3]], [1]), 12)
    0.5
    """
    state, run = prepared(cov, mean, hbar), Run(threads, progress, max_seconds, precision)
    return click_chances(state, pattern, run, return_error)


@overload
def threshold_detection_prob(
    mu: ArrayLike | None,
    cov: ArrayLike,
    det_pattern: RealVector,
    hbar: float = ...,
    atol: float = ...,
    rtol: float = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[SumOptions],
) -> float: ...
@overload
def threshold_detection_prob(
    mu: ArrayLike | None,
    cov: ArrayLike,
    det_pattern: RealVector,
    hbar: float = ...,
    atol: float = ...,
    rtol: float = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[SumOptions],
) -> tuple[float, float]: ...
@overload
def threshold_detection_prob(
    mu: ArrayLike | None,
    cov: ArrayLike,
    det_pattern: RealMatrix,
    hbar: float = ...,
    atol: float = ...,
    rtol: float = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[SumOptions],
) -> Reals: ...
@overload
def threshold_detection_prob(
    mu: ArrayLike | None,
    cov: ArrayLike,
    det_pattern: RealMatrix,
    hbar: float = ...,
    atol: float = ...,
    rtol: float = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[SumOptions],
) -> tuple[Reals, Reals]: ...
@overload
def threshold_detection_prob(
    mu: ArrayLike | None,
    cov: ArrayLike,
    det_pattern: ArrayLike,
    hbar: float = ...,
    atol: float = ...,
    rtol: float = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[SumOptions],
) -> tuple[Any, Any]: ...
@overload
def threshold_detection_prob(
    mu: ArrayLike | None,
    cov: ArrayLike,
    det_pattern: ArrayLike,
    hbar: float = ...,
    atol: float = ...,
    rtol: float = ...,
    *,
    return_error: bool = ...,
    **options: Unpack[SumOptions],
) -> Any: ...
def threshold_detection_prob(
    mu: ArrayLike | None,
    cov: ArrayLike,
    det_pattern: ArrayLike,
    hbar: float = 2,
    atol: float = 1e-10,
    rtol: float = 1e-10,
    **options: Any,
) -> Any:
    """`click_probability` with The Walrus's arguments. No mean is too small to count, so `atol`
    and `rtol` have no effect."""
    return click_probability(cov, det_pattern, mean=mu, hbar=hbar, **options)
