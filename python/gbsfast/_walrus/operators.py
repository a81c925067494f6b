"""Density matrices, also of Wigner functions that are Gaussian and yet belong to no state.

Cat and grid states are sums of such terms, each narrower than the vacuum or with a complex mean.
"""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._core import TARGET_ERROR
from .._fock import Axis, Wanted, heralded_axes, polynomials
from .._gaussian import prepared
from .._runtime import Run, repeat_counts, warn_input
from . import fock_tensors
from .light.checks import is_symmetric
from .light.inputs import Array, phase_space_state, plus_identity, valid_hbar

if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping

    from numpy.typing import ArrayLike, NDArray

    from .._hints import SumOptions, Unpack


class _Form(NamedTuple):
    """`first exp(z·kernel z / 2 + loops·z)` generates the entries, in the order `m₀, n₀, m₁, …`."""

    kernel: Array
    loops: Array
    first: complex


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

    Warns:
        InputWarning: The mean is complex, or `cov` breaks the uncertainty principle. The result is
            that of the operator with this Wigner function, which cannot be normalised.
    """
    try:
        return fock_tensors.density_matrix(mu, cov, post_select, normalize, cutoff, hbar, **options)
    except ValueError:
        if (normalize and post_select is not None) or (form := _operator(mu, cov, hbar)) is None:
            raise
    axes = heralded_axes(cutoff, post_select, len(form.loops) // 2, ("cutoff", "post_select"))
    wanted = Wanted([axis for axis in axes for _ in "mn"])
    return polynomials(form.kernel, form.loops, wanted, Run(**options), form.first)


def density_matrix_element(
    mu: ArrayLike | None,
    cov: ArrayLike,
    i: ArrayLike,
    j: ArrayLike,
    include_prefactor: bool = True,
    tol: float = 1e-10,
    hbar: float = 2,
    **options: Unpack[SumOptions],
) -> Any:
    """Return `⟨j|ρ|i⟩`. As in The Walrus, that is the conjugate of `density_matrix` at `i, j`.

    Without `include_prefactor`, it is divided by the chance of the vacuum. No mean is too small to
    count, so `tol` has no effect. It warns as `density_matrix` does.
    """
    try:
        return fock_tensors.density_matrix_element(
            mu, cov, i, j, include_prefactor, tol, hbar, **options
        )
    except ValueError:
        if (form := _operator(mu, cov, hbar)) is None:
            raise
    modes = len(form.loops) // 2
    pairs = zip(repeat_counts(j, modes, "j"), repeat_counts(i, modes, "i"), strict=True)
    wanted = Wanted([Axis(True, count) for pair in pairs for count in pair], "fock", TARGET_ERROR)
    first = form.first if include_prefactor else 1
    return polynomials(form.kernel, form.loops, wanted, Run(**options), first)[()]


def _operator(mu: Any, cov: Any, hbar: float) -> _Form | None:
    """None for a state, and for what is no Gaussian at all."""
    with suppress(ValueError):
        prepared(cov, mu, hbar)
        return None
    try:
        mean, matrix, modes = phase_space_state(np.zeros(len(cov)) if mu is None else mu, cov)
        mean, matrix = mean / valid_hbar(hbar) ** 0.5, matrix / hbar
        np.linalg.cholesky(matrix.real)
    except ValueError:
        return None
    if not (np.isfinite(mean).all() and is_symmetric(matrix, 1e-05, 1e-08)):
        return None
    warn_input(
        f"The mean is complex, or the covariance matrix breaks the uncertainty principle at "
        f"hbar={hbar}. That is no state: unless it is a term of a cat or grid state, check hbar, "
        "and that the order is xxpp."
    )
    # The Husimi function is the Wigner function, widened by the vacuum's. Each column of `basis`
    # holds the quadratures of an α* or an α.
    husimi = plus_identity(matrix, 0.5)
    pairs = np.eye(modes).repeat(2, 1) / 2**0.5
    basis = np.concatenate((pairs, pairs * np.tile([1j, -1j], modes)))
    pulled = np.linalg.solve(husimi, np.column_stack((mean, plus_identity(matrix, -0.5) @ basis)))
    kernel = basis.T @ pulled[:, 1:]
    logarithm = mean @ pulled[:, 0] + np.log(np.linalg.eigvals(husimi)).sum()
    return _Form((kernel + kernel.T) / 2, basis.T @ pulled[:, 0], np.exp(-logarithm / 2))
