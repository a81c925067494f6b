"""The differentiable functions, with the arguments of the plain ones, for any framework."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .._runtime import Run, Seed, repeat_counts, row_and_column_counts
from .framework import Framework, require_square
from .gaussian_state import DifferentiableState
from .matrix_operations import Hafnian, Permanent, Torontonian

if TYPE_CHECKING:
    from .._hints import SumOptions, Unpack


@dataclass(frozen=True)
class Functions:
    framework: Framework
    state: type[DifferentiableState]

    def hafnian(
        self,
        A: Any,
        loop: bool = False,
        rtol: float = 1e-05,
        atol: float = 1e-08,
        approx: bool = False,
        num_samples: int = 1000,
        method: str = "auto",
        *,
        return_error: bool = False,
        seed: Seed = None,
        **options: Unpack[SumOptions],
    ) -> Any:
        """`gbsfast.hafnian`, differentiable in `A`. An estimate by `approx` has no derivative."""
        if approx:
            raise ValueError("An estimate by sampling has no derivative: leave approx off.")
        loop, run = bool(self.framework.static("loop", loop)), Run(**options)
        operation = Hafnian(loop, (rtol, atol), method, run=run, return_error=bool(return_error))
        return self.framework.apply(operation, *self._square(A))

    def hafnian_repeated(
        self,
        A: Any,
        rpt: Any,
        mu: Any = None,
        loop: bool = False,
        rtol: float = 1e-05,
        atol: float = 1e-08,
        glynn: bool = True,
        *,
        return_error: bool = False,
        **options: Unpack[SumOptions],
    ) -> Any:
        """`gbsfast.hafnian_repeated`, differentiable in `A` and `mu`, which may be stacks."""
        loop, run = bool(self.framework.static("loop", loop)), Run(**options)
        inputs = self._square(A, mu) if loop and mu is not None else self._square(A)
        counts = tuple(repeat_counts(self.framework.static("rpt", rpt), inputs[0].shape[-1]))
        if tuple(inputs[-1].shape[-1:]) != (len(counts),):
            raise ValueError("Length of means vector must be the same length as the matrix A.")
        operation = Hafnian(
            loop, (rtol, atol), counts=counts, run=run, return_error=bool(return_error)
        )
        return self.framework.apply(operation, *inputs)

    def perm(
        self,
        A: Any,
        method: str = "bbfg",
        *,
        return_error: bool = False,
        **options: Unpack[SumOptions],
    ) -> Any:
        """`gbsfast.perm`, differentiable in `A`."""
        operation = Permanent(method, run=Run(**options), return_error=bool(return_error))
        return self.framework.apply(operation, *self._square(A))

    def permanent_repeated(
        self,
        A: Any,
        rpt: Any,
        *,
        columns: Any = None,
        return_error: bool = False,
        **options: Unpack[SumOptions],
    ) -> Any:
        """`gbsfast.permanent_repeated`, differentiable in `A`."""
        (matrices,) = self._square(A) if columns is None else self.framework.floats(A)
        repeats = self.framework.static("rpt", rpt), self.framework.static("columns", columns)
        counts = tuple(map(tuple, row_and_column_counts(tuple(matrices.shape), *repeats)))
        operation = Permanent(counts=counts, run=Run(**options), return_error=bool(return_error))
        return self.framework.apply(operation, matrices)

    def tor(
        self,
        A: Any,
        recursive: bool = True,
        *,
        return_error: bool = False,
        **options: Unpack[SumOptions],
    ) -> Any:
        """`gbsfast.tor`, differentiable in `A`."""
        operation = Torontonian(run=Run(**options), return_error=bool(return_error))
        return self.framework.apply(operation, *self._square(A))

    def photon_probability(
        self, cov: Any, pattern: Any, *, mean: Any = None, hbar: float = 2, **options: Any
    ) -> Any:
        """`gbsfast.photon_probability`, differentiable in `cov` and `mean`, which may be stacks."""
        return self.state(cov, mean, hbar).photon_probability(pattern, **options)

    def click_probability(
        self, cov: Any, pattern: Any, *, mean: Any = None, hbar: float = 2, **options: Any
    ) -> Any:
        """`gbsfast.click_probability`, differentiable in `cov` and `mean`, which may be stacks."""
        return self.state(cov, mean, hbar).click_probability(pattern, **options)

    def amplitudes(
        self,
        cov: Any,
        cutoffs: int | Iterable[int],
        herald: Mapping[int, int] | None = None,
        *,
        mean: Any = None,
        hbar: float = 2,
        **options: Unpack[SumOptions],
    ) -> Any:
        """Short for `GaussianState(cov, mean, hbar).amplitudes(cutoffs, herald)`."""
        return self.state(cov, mean, hbar).amplitudes(cutoffs, herald, **options)

    def density_matrix(
        self,
        cov: Any,
        cutoffs: int | Iterable[int],
        herald: Mapping[int, int] | None = None,
        *,
        mean: Any = None,
        hbar: float = 2,
        **options: Unpack[SumOptions],
    ) -> Any:
        """Short for `GaussianState(cov, mean, hbar).density_matrix(cutoffs, herald)`."""
        return self.state(cov, mean, hbar).density_matrix(cutoffs, herald, **options)

    def probabilities(
        self,
        cov: Any,
        cutoffs: int | Iterable[int],
        herald: Mapping[int, int] | None = None,
        *,
        mean: Any = None,
        hbar: float = 2,
        **options: Unpack[SumOptions],
    ) -> Any:
        """Short for `GaussianState(cov, mean, hbar).probabilities(cutoffs, herald)`."""
        return self.state(cov, mean, hbar).probabilities(cutoffs, herald, **options)

    def _square(self, *values: Any) -> list[Any]:
        inputs = self.framework.floats(*values)
        if tuple(inputs[0].shape) == (0,):
            inputs[0] = inputs[0].reshape(0, 0)
        require_square(inputs[0])
        return inputs
