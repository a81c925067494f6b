"""A Gaussian state whose covariance and mean belong to a framework."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import numpy as np

from .._runtime import Run, positive_number, real_number, whole_numbers
from .framework import Framework, require_square
from .passes import FockArray, checked_patterns
from .state_operations import Chances, Fock
from .states import array_axes

if TYPE_CHECKING:
    from .._hints import SumOptions, Unpack

State = TypeVar("State", bound="DifferentiableState")


class DifferentiableState:
    """`gbsfast.GaussianState`, differentiable in `cov` and `mean`, which may be stacks.

    The numbers are checked each time that a result is computed. By default they may miss a state by
    `4e-6 * hbar`, so that a check by finite differences can step outside the physical states.
    """

    _framework: ClassVar[Framework]

    def __init__(
        self, cov: Any, mean: Any = None, hbar: float = 2, tolerance: float | None = None
    ) -> None:
        static = self._framework.static
        self.hbar = positive_number("hbar", np.asarray(static("hbar", hbar))[()])
        tolerance = static("tolerance", tolerance)
        self._tolerance = None if tolerance is None else real_number("tolerance", tolerance)
        is_centred = mean is None or (isinstance(mean, (int, float)) and mean == 0)
        self._inputs = self._framework.floats(*([cov] if is_centred else [cov, mean]))
        size = require_square(self.cov, "Covariance matrix")
        if size % 2:
            raise ValueError(f"Covariance matrix must have two rows a mode, but has {size}.")
        if not is_centred and tuple(self.mean.shape[-1:]) != (size,):
            shape = tuple(self.mean.shape)
            raise ValueError(f"The mean must have the shape (..., {size}), not {shape}.")
        self.modes = size // 2

    @property
    def cov(self) -> Any:
        """The covariance matrix."""
        return self._inputs[0]

    @property
    def mean(self) -> Any:
        """The mean of the quadratures."""
        if len(self._inputs) > 1:
            return self._inputs[1]
        return self._framework.floats(self.cov, np.zeros(self.cov.shape[:-1], np.float32))[1]

    def reduced(self: State, modes: int | Iterable[int]) -> State:
        """Return the state of these modes alone, in the order given."""
        listed = np.atleast_1d(whole_numbers(self._framework.static("modes", modes), "modes"))
        if listed.ndim > 1 or len(set(listed)) < len(listed) or (listed >= self.modes).any():
            raise ValueError(f"modes must be different numbers below {self.modes}, not {modes}.")
        rows = np.concatenate([listed, listed + self.modes])
        means = [mean[..., rows] for mean in self._inputs[1:]]
        return self._with(self.cov[..., rows[:, None], rows], *means)

    def with_loss(self: State, transmission: Any) -> State:
        """Return the state that keeps this share of its light: one number, or one for each mode.

        It is differentiable in the shares too, where they are above 0.
        """
        identity = np.eye(2 * self.modes, dtype=np.float32)
        cov, vacuum, shares = self._framework.floats(self.cov, identity, transmission)
        if tuple(shares.shape) not in ((), (self.modes,)):
            raise ValueError(
                f"transmission must be one number, or one for each of the {self.modes} modes: "
                f"got shape {tuple(shares.shape)}."
            )
        if not self._framework.is_traced(shares):
            for share in np.ravel(shares.real.tolist()):
                if not 0 <= share <= 1:
                    raise ValueError(f"transmission must be between 0 and 1, not {share}.")
        vacuum, roots = vacuum * (self.hbar / 2), shares**0.5
        if shares.ndim:
            roots = roots[np.tile(np.arange(self.modes), 2)]
            shares = roots[:, None] * roots
        means = [mean * roots for mean in self._inputs[1:]]
        return self._with(vacuum + shares * (cov - vacuum), *means)

    def photon_probability(
        self, pattern: Any, *, return_error: bool = False, **options: Unpack[SumOptions]
    ) -> Any:
        """Return the chance that photon counters show `pattern`, or each of many patterns."""
        return self._chances(False, pattern, return_error, Run(**options))

    def click_probability(
        self, pattern: Any, *, return_error: bool = False, **options: Unpack[SumOptions]
    ) -> Any:
        """The same for threshold detectors, which show 1 for a click and 0 for none."""
        return self._chances(True, pattern, return_error, Run(**options))

    def amplitudes(
        self,
        cutoffs: int | Iterable[int],
        herald: Mapping[int, int] | None = None,
        **options: Unpack[SumOptions],
    ) -> Any:
        """Return the amplitudes `⟨n|ψ⟩` of a pure state, with an axis for each mode."""
        return self._array("amplitudes", cutoffs, herald, Run(**options))

    def density_matrix(
        self,
        cutoffs: int | Iterable[int],
        herald: Mapping[int, int] | None = None,
        **options: Unpack[SumOptions],
    ) -> Any:
        """Return `⟨m|ρ|n⟩` at `[m₀, m₁, …, n₀, n₁, …]`."""
        return self._array("density_matrix", cutoffs, herald, Run(**options))

    def probabilities(
        self,
        cutoffs: int | Iterable[int],
        herald: Mapping[int, int] | None = None,
        **options: Unpack[SumOptions],
    ) -> Any:
        """Return the diagonal of `density_matrix`, with an axis for each mode, at far less cost."""
        return self._array("probabilities", cutoffs, herald, Run(**options))

    def __repr__(self) -> str:
        return f"{type(self).__module__}.GaussianState(modes={self.modes}, hbar={self.hbar:g})"

    def _with(self: State, cov: Any, mean: Any = None) -> State:
        return type(self)(cov, mean, self.hbar, self._tolerance)

    def _chances(self, are_clicks: bool, pattern: Any, return_error: bool, run: Run) -> Any:
        pattern = self._framework.static("pattern", pattern)
        patterns = checked_patterns(pattern, self.modes, are_clicks)
        operation = Chances(
            are_clicks,
            patterns.shape,
            patterns.tobytes(),
            hbar=self.hbar,
            tolerance=self._tolerance,
            run=run,
            return_error=bool(return_error),
        )
        return self._framework.apply(operation, *self._inputs)

    def _array(self, kind: FockArray, cutoffs: Any, herald: Any, run: Run) -> Any:
        static = self._framework.static
        axes = array_axes(kind, static("cutoffs", cutoffs), static("herald", herald), self.modes)
        operation = Fock(kind, tuple(axes), hbar=self.hbar, tolerance=self._tolerance, run=run)
        return self._framework.apply(operation, *self._inputs)
