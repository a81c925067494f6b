"""What follows from Williamson's normal form: fidelity, entropies and negativity."""

from __future__ import annotations

import numbers
from typing import TYPE_CHECKING, Any

import numpy as np

from ... import _core
from ..._gaussian import symplectic_eigenvals, williamson
from ..._runtime import PrecisionWarning, warn_caller
from .checks import is_pure_cov, is_valid_cov
from .inputs import EPSILON, Array, Modes, Reals, quadrature_rows, valid_hbar

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_INVALID = "Input is not a valid covariance matrix"
# A matrix saved with few digits can have a symplectic eigenvalue this far below the vacuum's.
_SHORTFALL = 1e-3
# From this relative uncertainty of an eigenvalue on, the caller is warned.
_DOUBT = 1e-3


def decompose_cov(cov: ArrayLike) -> tuple[Reals, Reals]:
    """Return a pure covariance matrix `T` and a matrix `R` with `cov = T + R Rᵀ`, at `hbar=2`."""
    excess, frame = _normal_form(np.asarray(cov) * 1.0)
    return frame @ frame.T, frame * np.sqrt(np.concatenate((excess, excess)))


def fidelity(
    mu1: ArrayLike,
    cov1: ArrayLike,
    mu2: ArrayLike,
    cov2: ArrayLike,
    hbar: float = 2,
    rtol: float = 1e-05,
    atol: float = 1e-08,
) -> np.float64:
    """Return the fidelity of two states, which for pure ones is `|⟨ψ|φ⟩|²`.

    Only rounding decides that a mode is pure, so `rtol` and `atol` have no effect.

    >>> round(float(fidelity([0, 0], np.eye(2), [0, 0], 3 * np.eye(2))), 14)
    0.5
    """
    means, scale = (np.asarray(mu1), np.asarray(mu2)), 2 / valid_hbar(hbar)
    first, second = np.asarray(cov1) * scale, np.asarray(cov2) * scale
    if not first.shape == second.shape == means[0].shape * 2 == means[1].shape * 2:
        shapes = [array.shape for array in (means[0], first, means[1], second)]
        raise ValueError(f"The inputs have incompatible shapes: {shapes}.")
    left, right = sorted((_mixed_columns(first), _mixed_columns(second)), key=np.size)
    total, shift = (first + second).real, (means[0] - means[1]).real
    solved = np.linalg.solve(total, np.concatenate((shift[:, None], left), 1))
    logarithm = -(np.linalg.slogdet(total / 2)[1] + scale * (shift @ solved[:, 0])) / 2
    if left.size:
        logarithm += np.arcsinh(_thermal_overlaps(solved[:, 1:].T @ right)).sum() / 2
    return np.exp(min(logarithm, 0.0))


def vonneumann_entropy(cov: ArrayLike, hbar: float = 2) -> np.float64:
    """Return the entropy of a state, in nats."""
    return _entropy(_valid(cov, hbar))


def entanglement_entropy(
    cov: ArrayLike, modes_A: Modes | None = None, split: int | None = None, hbar: float = 2
) -> np.float64:
    """Return the entropy of the part `modes_A` of a pure state, or of its first `split` modes."""
    if not is_pure_cov(cov, hbar):
        raise ValueError("Input is not a pure covariance matrix.")
    matrix = np.asarray(cov)
    count = len(matrix) // 2
    part = _part(modes_A, split, count)
    # Both parts have one entropy, and the larger has pure modes that only add rounding.
    rows = quadrature_rows(
        sorted(part if 2 * len(part) <= count else {*range(count)} - part), count
    )
    return _entropy(matrix.take(rows, 0).take(rows, 1) * (2 / hbar))


def log_negativity(
    cov: ArrayLike, modes_A: Modes | None = None, split: int | None = None, hbar: float = 2
) -> np.float64:
    """Return the logarithmic negativity of `modes_A`, or of the first `split` modes, in nats."""
    matrix = _valid(cov, hbar)
    signs = np.ones((2, len(matrix) // 2))
    signs[1, list(_part(modes_A, split, len(matrix) // 2))] = -1
    values = symplectic_eigenvals(matrix * signs.ravel() * signs.reshape(-1, 1))
    if values.size and values[-1] < 1:
        _warn_of_rounding(EPSILON * values[0] / values[-1])
    return 0.0 - np.log(values[values < 1]).sum()


def _valid(cov: ArrayLike, hbar: float) -> Array:
    """In units of the vacuum's variance."""
    if not is_valid_cov(cov, hbar):
        raise ValueError(f"{_INVALID} at hbar={hbar}.")
    return np.asarray(cov) * (2 / hbar)


def _normal_form(cov: Array) -> tuple[Reals, Reals]:
    """Each symplectic eigenvalue less 1, and the symplectic factor.

    An excess within rounding is 0, since roots and logarithms would magnify it.
    """
    if cov.dtype == float and cov.ndim == 2 and 0 < cov.size < _core.LARGE:
        factors = _core.williamson(cov, 1e-05, 1e-08)
        values, frame = factors.values, factors.symplectic
        # Most states are so far from pure, and from strong squeezing, that rounding is no matter.
        if min(values[-1] - 1, _DOUBT) > 16 * EPSILON * cov.trace() ** 2:
            return values - 1, frame
    else:
        diagonal, frame = williamson(cov)
        values = diagonal.diagonal()[: len(cov) // 2]
    modes, spreads = len(values), np.sqrt(cov.diagonal().real)
    # The rows of the factor's inverse are its columns, with x and p exchanged.
    reach = (np.concatenate((spreads[modes:], spreads[:modes])) @ abs(frame)) ** 2
    rounding, excess = 4 * EPSILON * (reach[:modes] + reach[modes:] + values[:1]), values - 1
    if (excess < -_SHORTFALL - rounding).any():
        raise ValueError(
            f"{_INVALID}: it has a symplectic eigenvalue of {values[-1]:.6g} times the vacuum's. "
            "Check hbar, and that the order is xxpp."
        )
    _warn_of_rounding((rounding / values).max(initial=0))
    excess[excess <= rounding] = 0
    return excess, frame


def _warn_of_rounding(share: float) -> None:
    if share > _DOUBT:
        warn_caller(
            "The state is squeezed so strongly that the rounding of its covariance matrix leaves "
            f"a symplectic eigenvalue uncertain by {share:.0e} of itself.",
            PrecisionWarning,
        )


def _entropy(cov: Array) -> np.float64:
    excess = _normal_form(cov)[0]
    photons = excess[excess > 0] / 2
    return (np.log1p(photons) + photons * np.log1p(1 / photons)).sum()


def _mixed_columns(cov: Array) -> Reals:
    """The columns of the normal modes that are not pure, each times `√(ν² - 1)`."""
    excess, frame = _normal_form(cov)
    weights = np.sqrt(excess * (excess + 2))
    weights = np.concatenate((weights, weights))
    return frame * weights if excess.all() else (frame * weights)[:, weights > 0]


def _thermal_overlaps(overlap: Reals) -> Reals:
    """The roots of the eigenvalues of `K Ω Kᵀ Ωᵀ`, which come in pairs.

    They are the `√(w² - 1)` in the formula of Banchi, Braunstein and Pirandola, without the
    subtraction that costs half the digits of a nearly pure mode.
    """
    forth, back = _times_form(overlap), -_times_form(overlap.T)
    product = forth @ back
    # For one mode, it is a multiple of the identity.
    squares = np.sort(abs(product.diagonal() if len(product) == 2 else np.linalg.eigvals(product)))
    if squares[0] >= 1e-8 * squares[-1] * max(1, squares[-1]):
        return np.sqrt(squares)
    # The product has lost its small eigenvalues. Those of this matrix are the roots themselves.
    size = len(forth)
    doubled = np.zeros((size + len(back),) * 2)
    doubled[:size, size:], doubled[size:, :size] = forth, back
    return np.sort(abs(np.linalg.eigvals(doubled)))[-2 * size :: 2]


def _times_form(matrix: Reals) -> Reals:
    half = matrix.shape[1] // 2
    return np.concatenate((-matrix[:, half:], matrix[:, :half]), 1)


def _part(modes: Any, split: Any, count: int) -> set[int]:
    if modes is None and split is None:
        raise TypeError("A bipartition must be defined: pass modes_A or split.")
    if modes is None:
        if not isinstance(split, numbers.Integral) or not 0 <= int(split) < count:
            raise ValueError(
                f"'split' must be an integer smaller than the number of modes, not {split!r}."
            )
        return set(range(split))
    if isinstance(modes, numbers.Integral):
        modes = [modes]
    if isinstance(modes, str) or not hasattr(modes, "__iter__"):
        raise TypeError(f"modes_A must be an integer or a sequence of them, not {modes!r}.")
    part = set(modes)
    if not all(isinstance(mode, numbers.Integral) and 0 <= int(mode) < count for mode in part):
        raise ValueError(
            f"Every element of 'modes_A' must be an integer between 0 and {count - 1}."
        )
    return part
