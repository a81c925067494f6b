"""The Gaussian state."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np

from .. import _core
from .._fock import Axis, Wanted, filled, heralded_axes, warn_of_error
from .._runtime import (
    Precision,
    Progress,
    Run,
    Seed,
    dense_work,
    public_in,
    real_number,
    require_choice,
    whole_numbers,
)
from .draw import draw_patterns
from .patterns import click_chances, photon_chances
from .preparation import Given, converted

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from .._hints import RealMatrix, Reals, RealVector, SumOptions, Unpack

_PICKLE_VERSION = 1


@public_in("gbsfast")
class GaussianState:
    """A Gaussian state that is checked and factorised once, and can then be asked many times.

    It never changes, it can be pickled, and several threads can use it at once.

    Args:
        cov: The covariance matrix, in `xxpp` order.
        mean: The mean of the quadratures, if the state is displaced.
        hbar: The vacuum's covariance is `hbar / 2` times the identity.
        tolerance: How far `cov` may miss symmetry and the uncertainty principle, in its own units.
            The default is 1e-7 of its largest entry, or more where its entries show that they have
            single precision or few decimals.

    Raises:
        ValueError: The numbers are not those of a state. The message says by how much they miss.

    >>> state = GaussianState([[3, 0], [0, 3]]).with_loss(0.5)
    >>> state, round(state.photon_probability([0]), 12)
    (GaussianState(modes=1, hbar=2, displaced=False), 0.666666666667)
    """

    def __init__(
        self,
        cov: ArrayLike,
        mean: ArrayLike | None = None,
        hbar: float = 2,
        tolerance: float | None = None,
    ) -> None:
        given = converted(cov, mean, hbar, tolerance)
        # A derived state is pickled as the steps that led to it, since doubles would round it.
        self._given = given._replace(
            covariance=given.covariance.copy(),
            mean=None if given.mean is None else given.mean.copy(),
        )
        self._steps: tuple[tuple[str, list[Any]], ...] = ()
        self._core = given.prepared()

    @property
    def modes(self) -> int:
        """The number of modes."""
        return self._core.modes

    @property
    def hbar(self) -> float:
        """Twice the vacuum's variance."""
        return self._given.hbar

    @property
    def cov(self) -> NDArray[np.float64]:
        """The covariance matrix, read-only."""
        return self._moments[0]

    @property
    def mean(self) -> NDArray[np.float64]:
        """The mean of the quadratures, read-only."""
        return self._moments[1]

    @property
    def is_pure(self) -> bool:
        """Whether the state is pure to the precision of its numbers, as `amplitudes` needs."""
        return self._is_pure_within(self._given.rounding)

    def _is_pure_within(self, rounding: float) -> bool:
        vacuum = self.hbar / 2
        return dense_work(2 * self.modes, 8, _is_pure, self.cov / vacuum, rounding / vacuum)

    @cached_property
    def _moments(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        moments = self._core.covariance(), self._core.mean()
        for moment in moments:
            moment.flags.writeable = False
        return moments

    def reduced(self, modes: int | Iterable[int]) -> GaussianState:
        """Return the state of these modes alone, in the order given."""
        listed = whole_numbers(list(modes) if isinstance(modes, Iterable) else [modes], "modes")
        if listed.ndim != 1:
            raise ValueError(f"modes must be a list of numbers, but its shape is {listed.shape}.")
        return self._after("reduced", listed.tolist())

    def with_loss(self, transmission: float | ArrayLike) -> GaussianState:
        """Return the state that keeps this share of its light: one number, or one for each mode."""
        given = np.asarray(transmission, object)
        shares = [real_number("transmission", share) for share in given.flat]
        if given.shape not in ((), (self.modes,)):
            raise ValueError(
                f"transmission must be one number, or one for each of the {self.modes} modes: "
                f"got shape {given.shape}."
            )
        return self._after("with_loss", shares if given.ndim else shares * self.modes)

    @overload
    def photon_probability(
        self,
        pattern: RealVector,
        *,
        return_error: Literal[False] = ...,
        **options: Unpack[SumOptions],
    ) -> float: ...
    @overload
    def photon_probability(
        self, pattern: RealVector, *, return_error: Literal[True], **options: Unpack[SumOptions]
    ) -> tuple[float, float]: ...
    @overload
    def photon_probability(
        self,
        pattern: RealMatrix,
        *,
        return_error: Literal[False] = ...,
        **options: Unpack[SumOptions],
    ) -> Reals: ...
    @overload
    def photon_probability(
        self, pattern: RealMatrix, *, return_error: Literal[True], **options: Unpack[SumOptions]
    ) -> tuple[Reals, Reals]: ...
    @overload
    def photon_probability(
        self, pattern: ArrayLike, *, return_error: bool = ..., **options: Unpack[SumOptions]
    ) -> Any: ...
    def photon_probability(
        self,
        pattern: ArrayLike,
        *,
        precision: Precision = "auto",
        return_error: bool = False,
        threads: int | None = None,
        progress: Progress = None,
        max_seconds: float | None = None,
    ) -> Any:
        """Return the chance that photon counters show `pattern`, or each of an array of patterns.

        The options are those of `hafnian`.
        """
        return photon_chances(
            self._core, pattern, Run(threads, progress, max_seconds, precision), return_error
        )

    @overload
    def click_probability(
        self,
        pattern: RealVector,
        *,
        return_error: Literal[False] = ...,
        **options: Unpack[SumOptions],
    ) -> float: ...
    @overload
    def click_probability(
        self, pattern: RealVector, *, return_error: Literal[True], **options: Unpack[SumOptions]
    ) -> tuple[float, float]: ...
    @overload
    def click_probability(
        self,
        pattern: RealMatrix,
        *,
        return_error: Literal[False] = ...,
        **options: Unpack[SumOptions],
    ) -> Reals: ...
    @overload
    def click_probability(
        self, pattern: RealMatrix, *, return_error: Literal[True], **options: Unpack[SumOptions]
    ) -> tuple[Reals, Reals]: ...
    @overload
    def click_probability(
        self, pattern: ArrayLike, *, return_error: bool = ..., **options: Unpack[SumOptions]
    ) -> Any: ...
    def click_probability(
        self,
        pattern: ArrayLike,
        *,
        precision: Precision = "auto",
        return_error: bool = False,
        threads: int | None = None,
        progress: Progress = None,
        max_seconds: float | None = None,
    ) -> Any:
        """The same for threshold detectors, which show 1 for a click and 0 for none."""
        return click_chances(
            self._core, pattern, Run(threads, progress, max_seconds, precision), return_error
        )

    def amplitudes(
        self,
        cutoffs: int | Iterable[int],
        herald: Mapping[int, int] | None = None,
        *,
        precision: Precision = "auto",
        threads: int | None = None,
        progress: Progress = None,
        max_seconds: float | None = None,
    ) -> NDArray[np.complex128]:
        """Return the amplitudes `⟨n|ψ⟩` of a pure state, with an axis for each mode.

        The array is not renormalised: its squared norm is the chance of the herald and of staying
        below the cutoffs. Its error is below 1e-12 of its largest entry, or comes with a
        `PrecisionWarning`. Its phase is that of a displacement after a state with `⟨0|ψ⟩ > 0`.

        Args:
            cutoffs: Every photon number stays below this: one for all modes, or one for each. A
                list may leave out the heralded modes.
            herald: `{mode: photons}` for the modes that were counted, which get no axis.

        The options are those of `hafnian`.

        Raises:
            ValueError: The state is not pure.

        >>> coherent = GaussianState(np.eye(2), mean=[2, 0])
        >>> (coherent.amplitudes(3).real ** 2 * np.e).round(12).tolist()
        [1.0, 1.0, 0.5]
        """
        wanted = Wanted(self._axes(cutoffs, herald))
        if not self.is_pure:
            raise ValueError(
                "The state is not pure, so it has no amplitudes: use density_matrix. If that is "
                "rounding, give GaussianState a tolerance."
            )
        if self._given.rounding and not self._is_pure_within(0):
            cause = "The state is pure only to the digits of its covariance."
            warn_of_error(self._given.rounding / (self.hbar / 2) * 10, cause)
        run = Run(threads, progress, max_seconds, precision)
        return filled(_core.fock_amplitudes, (self._core, True), wanted, run)

    def density_matrix(
        self,
        cutoffs: int | Iterable[int],
        herald: Mapping[int, int] | None = None,
        **options: Unpack[SumOptions],
    ) -> NDArray[np.complex128]:
        """Return `⟨m|ρ|n⟩` at `[m₀, m₁, …, n₀, n₁, …]`, which reshapes to a square matrix.

        It is not renormalised. The arguments and the error are those of `amplitudes`.
        """
        wanted = Wanted(2 * self._axes(cutoffs, herald))
        return filled(_core.fock_density_matrix, (self._core, False, True), wanted, Run(**options))

    def probabilities(
        self,
        cutoffs: int | Iterable[int],
        herald: Mapping[int, int] | None = None,
        **options: Unpack[SumOptions],
    ) -> NDArray[np.float64]:
        """Return the diagonal of `density_matrix`, with an axis for each mode, at far less cost.

        >>> GaussianState(3 * np.eye(2)).probabilities(3).round(12).tolist()
        [0.5, 0.25, 0.125]
        """
        wanted = Wanted(self._axes(cutoffs, herald))
        return filled(_core.fock_probabilities, (self._core,), wanted, Run(**options), np.float64)

    def _axes(self, cutoffs: Any, herald: Any) -> list[Axis]:
        return heralded_axes(cutoffs, herald, self.modes, ("cutoffs", "herald"))

    def sample(
        self,
        shots: int,
        detector: Literal["photon", "click"] = "photon",
        seed: Seed = None,
        *,
        threads: int | None = None,
        progress: Progress = None,
        max_seconds: float | None = None,
    ) -> NDArray[np.int64]:
        """Return exact patterns of photon numbers or of clicks, a row a shot, with no cutoff."""
        require_choice("detector", detector, ("photon", "click"))
        run = Run(threads, progress, max_seconds)
        return draw_patterns(self._core, shots, seed, run, threshold=detector == "click")

    def __repr__(self) -> str:
        displaced = bool(self._core.mean().any())
        return f"GaussianState(modes={self.modes}, hbar={self.hbar:g}, displaced={displaced})"

    def _after(self, step: str, argument: list[Any]) -> GaussianState:
        state = object.__new__(GaussianState)
        state._given, state._steps = self._given, (*self._steps, (step, argument))
        state._core = dense_work(2 * self.modes, 4, getattr(self._core, step), argument)
        return state

    def __getstate__(self) -> dict[str, Any]:
        return {"version": _PICKLE_VERSION, "given": self._given._asdict(), "steps": self._steps}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] != _PICKLE_VERSION:
            raise ValueError("This state was pickled by a later gbsfast. Upgrade it.")
        self._given, self._steps = Given(**state["given"]), state["steps"]
        self._core = self._given._replace(tolerance=math.inf).prepared()
        for step, argument in self._steps:
            self._core = getattr(self._core, step)(argument)


def core_state(state: GaussianState) -> _core.State:
    return state._core


def is_pure_within(state: GaussianState, rounding: float) -> bool:
    return state._is_pure_within(rounding)


def _is_pure(covariance: NDArray[np.float64], rounding: float) -> bool:
    """A pure state's covariance is symplectic at `hbar=2`."""
    form = np.eye(len(covariance), k=len(covariance) // 2)
    form -= form.T
    lengths = np.linalg.norm(covariance, axis=1)
    allowance = 64 * np.finfo(float).eps * np.outer(lengths, lengths) + 8 * rounding * np.add.outer(
        lengths, lengths
    )
    return bool(np.all(np.abs(covariance @ form @ covariance - form) <= allowance))
