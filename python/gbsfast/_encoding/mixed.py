"""The paper's conditions for a mixed state, and the normal modes of one."""

from __future__ import annotations

import itertools

import numpy as np

from .spectrum import Reals, Spectrum
from .split import GaveUp, Pairs, candidate_splits

# Rounding, as a share of the matrix's size.
_NOISE = 1e-12


class NoMixedState(ValueError):
    """No order of the vertices was found that meets the conditions."""


def mixed_modes(adjacency: Reals) -> tuple[Spectrum, Reals, Pairs]:
    """Return the paired eigenvalues, their eigenvectors, and each mode's two vertices."""
    half = len(adjacency) // 2
    given = [(vertex, vertex + half) for vertex in range(half)]
    unit = np.abs(adjacency).max()
    scaled = adjacency / unit
    try:
        for pairs in itertools.chain([given], candidate_splits(scaled)):
            if _failed_condition(scaled, pairs) is None:
                f, h, basis = _diagonalise_together(*_blocks(scaled, pairs)[:2])
                return Spectrum.of(f * unit, h * unit), basis, pairs
        outcome = "No other order meets the conditions either"
    except GaveUp:
        outcome = "A short search found no other order; if you know one, list the vertices in it"
    raise NoMixedState(
        "A mixed state needs the adjacency matrix in the form [[F, H], [H, F]], with H positive "
        "semidefinite and commuting with F. In the given vertex order, "
        f'{_failed_condition(scaled, given)}. {outcome}. The state "pure" suits every graph.'
    )


def _blocks(adjacency: Reals, pairs: Pairs) -> list[Reals]:
    left, right = np.array(pairs).T
    sides = ((left, left), (left, right), (right, left), (right, right))
    return [adjacency[np.ix_(rows, columns)] for rows, columns in sides]


def _failed_condition(adjacency: Reals, pairs: Pairs) -> str | None:
    f, h, h_below, f_below = _blocks(adjacency, pairs)
    if not np.allclose(f, f_below, rtol=_NOISE, atol=0):
        return "the two diagonal blocks differ"
    if not np.allclose(h, h_below, rtol=_NOISE, atol=0):
        return "the two off-diagonal blocks differ (H is not symmetric)"
    values = np.linalg.eigvalsh(h)
    if values[0] < -_NOISE * np.abs(values).max():
        return "H is not positive semidefinite"
    product = f @ h
    if np.abs(product - product.T).max() > _NOISE * (np.abs(f) @ np.abs(h)).max():
        return "F and H do not commute"
    return None


def _diagonalise_together(f: Reals, h: Reals) -> tuple[Reals, Reals, Reals]:
    """Diagonalise a mixture of commuting matrices, which tells their pairs of values apart."""
    f_unit, h_unit = (matrix / (np.abs(matrix).sum(axis=1).max() or 1) for matrix in (f, h))

    def attempt(angle: float) -> tuple[float, Reals]:
        basis = np.linalg.eigh(np.cos(angle) * f_unit + np.sin(angle) * h_unit)[1]
        rotated = basis.T @ (np.cos(angle) * h_unit - np.sin(angle) * f_unit) @ basis
        return float(np.abs(rotated - np.diag(np.diag(rotated))).max()), basis

    # Any one mixture can bring two pairs close by chance.
    basis = min(map(attempt, (0.7, 1.1, 2.2)), key=lambda found: found[0])[1]
    f_values, h_values = (np.sum(basis * (matrix @ basis), axis=0) for matrix in (f, h))
    return f_values, np.where(h_values > _NOISE * h_values.max(), h_values, 0.0), basis
