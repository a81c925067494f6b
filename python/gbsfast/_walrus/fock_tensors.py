"""A state's Fock tensors, with The Walrus's arguments and orders of indices."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._core import TARGET_ERROR
from .._fock import Axis, Wanted, cutoff_axes, filled, heralded_axes
from .._gaussian import photon_chances, prepared
from .._runtime import Run, dense_work, positive_number, whole_list, whole_numbers

if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping

    from numpy.typing import ArrayLike, NDArray

    from .._hints import SumOptions, Unpack

_NAMES = ("cutoff", "post_select")
# The Walrus takes a state for pure if its purity is this near to 1.
_PURITY_SLACK = 1e-5


def pure_state_amplitude(
    mu: ArrayLike | None,
    cov: ArrayLike,
    i: ArrayLike,
    include_prefactor: bool = True,
    tol: float = 1e-10,
    hbar: float = 2,
    check_purity: bool = True,
    **options: Unpack[SumOptions],
) -> np.complex128:
    """Return the entry `i` of `state_vector`.

    Without `include_prefactor`, it lacks the factor that the displacement gives the vacuum's
    amplitude. No mean is too small to count, so `tol` has no effect.
    """
    state = _pure_state(mu, cov, hbar, check_purity)
    return _entry(
        _core.fock_amplitudes,
        (state, bool(include_prefactor)),
        _counts(i, "i", state.modes),
        Run(**options),
    )


def state_vector(
    mu: ArrayLike | None,
    cov: ArrayLike,
    post_select: Mapping[int, int] | None = None,
    normalize: bool = False,
    cutoff: int | Iterable[int] = 5,
    hbar: float = 2,
    check_purity: bool = True,
    *,
    choi_r: float | None = None,
    **options: Unpack[SumOptions],
) -> NDArray[np.complex128]:
    """Return `GaussianState(cov, mu, hbar).amplitudes(cutoff, herald=post_select)`.

    Args:
        normalize: Give the array the norm 1.
        check_purity: Refuse a state whose purity is more than 1e-5 below 1.
        choi_r: Undo the weights of two-mode squeezers of this strength, whose idlers are the second
            half of the modes.

    >>> state_vector([2, 0], np.eye(2), normalize=True, cutoff=2).real.round(6).tolist()
    [0.707107, 0.707107]
    """
    state = _pure_state(mu, cov, hbar, check_purity)
    axes = heralded_axes(cutoff, post_select, state.modes, _NAMES)
    wanted = Wanted(axes, "relative" if normalize else "fock")
    vector = filled(_core.fock_amplitudes, (state, True), wanted, Run(**options))
    if choi_r is not None and post_select is None:
        _undo_squeezers(vector, positive_number("choi_r", choi_r))
    if normalize:
        _divide(vector, float(np.linalg.norm(_parts(vector))))
    return vector


def density_matrix_element(
    mu: ArrayLike | None,
    cov: ArrayLike,
    i: ArrayLike,
    j: ArrayLike,
    include_prefactor: bool = True,
    tol: float = 1e-10,
    hbar: float = 2,
    **options: Unpack[SumOptions],
) -> np.complex128:
    """Return `⟨j|ρ|i⟩`. As in The Walrus, that is the conjugate of `density_matrix` at `i, j`.

    Without `include_prefactor`, it is divided by the chance of the vacuum. With it, an entry of the
    diagonal is `photon_probability`. No mean is too small to count, so `tol` has no effect.

    >>> arguments = [0, 2], np.eye(2)
    >>> np.round(density_matrix_element(*arguments, [1], [0]).imag, 6).item()
    -0.367879
    >>> density_matrix(*arguments)[1, 0].imag.round(6).item()
    0.367879
    """
    state, run = prepared(cov, mu, hbar), Run(**options)
    rows = _counts(i, "i", state.modes)
    columns = rows if j is i else _counts(j, "j", state.modes)
    if include_prefactor and rows == columns:
        return np.complex128(photon_chances(state, rows, run))
    arguments = state, False, bool(include_prefactor)
    return _entry(_core.fock_density_matrix, arguments, columns + rows, run)


def density_matrix(
    mu: ArrayLike | None,
    cov: ArrayLike,
    post_select: Mapping[int, int] | None = None,
    normalize: bool = False,
    cutoff: int | Iterable[int] = 5,
    hbar: float = 2,
    **options: Unpack[SumOptions],
) -> NDArray[np.complex128]:
    """Return `⟨m|ρ|n⟩` at `[m₀, n₀, m₁, n₁, …]`, for the modes that are not in `post_select`.

    Args:
        post_select: `{mode: photons}` for the modes that were counted.
        normalize: Give the array the trace 1. As in The Walrus, this needs a `post_select`, which
            may be `{}`.
    """
    state, normalize = prepared(cov, mu, hbar), normalize and post_select is not None
    axes = heralded_axes(cutoff, post_select, state.modes, _NAMES)
    wanted = Wanted([axis for axis in axes for _ in "mn"], "relative" if normalize else "fock")
    matrix = filled(_core.fock_density_matrix, (state, True, True), wanted, Run(**options))
    if normalize:
        diagonal = matrix
        while diagonal.ndim:
            diagonal = np.trace(diagonal)
        _divide(matrix, float(diagonal.real))
    return matrix


def probabilities(
    mu: ArrayLike | None,
    cov: ArrayLike,
    cutoff: int | Iterable[int],
    parallel: bool = False,
    hbar: float = 2.0,
    rtol: float = 1e-05,
    atol: float = 1e-08,
    **options: Unpack[SumOptions],
) -> NDArray[np.float64]:
    """Return `GaussianState(cov, mu, hbar).probabilities(cutoff)`.

    No threshold decides that a state is pure, so `rtol` and `atol` have no effect. Nor has
    `parallel`.
    """
    state = prepared(cov, mu, hbar)
    wanted = Wanted(cutoff_axes(cutoff, state.modes))
    return filled(_core.fock_probabilities, (state,), wanted, Run(**options), np.float64)


def _entry(function: Any, arguments: tuple[Any, ...], counts: list[int], run: Run) -> Any:
    axes = [Axis(True, count) for count in counts]
    return filled(function, arguments, Wanted(axes, "fock", TARGET_ERROR), run)[()]


def _pure_state(mu: Any, cov: Any, hbar: Any, check_purity: bool) -> _core.State:
    state = prepared(cov, mu, hbar)
    if check_purity and state.modes:
        matrix = state.covariance() * (2 / np.asarray(hbar, float).item())
        _, logarithm = dense_work(len(matrix), 2, np.linalg.slogdet, matrix)
        # Strong squeezing leaves the determinant few digits.
        slack = 2 * _PURITY_SLACK + 16 * np.finfo(float).eps * matrix.trace() ** 2
        if logarithm > math.log1p(slack):
            raise ValueError(
                "The covariance matrix does not correspond to a pure state: "
                f"its purity is {math.exp(-logarithm / 2):.6g}."
            )
    return state


def _counts(pattern: Any, name: str, modes: int) -> list[int]:
    counts = whole_list(pattern)
    if counts is None or len(counts) != modes:
        array = whole_numbers(pattern, name)
        if array.shape != (modes,):
            raise ValueError(
                f"{name} needs a number for each of the {modes} modes: got shape {array.shape}."
            )
        counts = array.tolist()
    return counts


def _undo_squeezers(vector: NDArray[np.complex128], strength: float) -> None:
    for axis in range(vector.ndim // 2, vector.ndim):
        counts = np.arange(vector.shape[axis]).reshape(-1, *[1] * (vector.ndim - 1 - axis))
        vector *= np.cosh(strength) / np.tanh(strength) ** counts


def _divide(array: NDArray[np.complex128], total: float) -> None:
    if not total > 0:
        raise ValueError(
            "The result cannot be normalised: post_select has no chance within the cutoff."
        )
    parts = _parts(array)
    parts *= 1 / total


def _parts(array: NDArray[np.complex128]) -> NDArray[np.float64]:
    """A view of the real and imaginary parts, whose arithmetic is several times quicker."""
    return array.reshape(-1).view(np.float64)
