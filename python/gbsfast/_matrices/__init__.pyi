"""The types of the matrix functions' results, which follow those of their input."""

# An integer matrix is a matrix of numbers too, and the first overload that fits decides.
# mypy: disable-error-code="overload-overlap"

from collections.abc import Iterable
from typing import Any, Literal, overload

from numpy.typing import ArrayLike

from .._hints import (
    Array,
    HafnianOptions,
    IntegerMatrix,
    IntegerVector,
    Matrix,
    MethodOptions,
    Number,
    RealMatrix,
    Reals,
    RealVector,
    SeededOptions,
    Stack,
    SumOptions,
    SymmetricOptions,
    Unpack,
    Vector,
)
from .hafnian import is_asymmetry
from .rational import whole_edges
from .repeated import reduction, require_symmetric
from .sampled import draw_matchings, sampled_interval
from .sparse import listed_entries, nonzero_entries

__all__ = [
    "draw_matchings",
    "hafnian",
    "hafnian_banded",
    "hafnian_grad",
    "hafnian_repeated",
    "hafnian_sparse",
    "is_asymmetry",
    "listed_entries",
    "loop_hafnian",
    "ltor",
    "nonzero_entries",
    "perm",
    "permanent_repeated",
    "reduction",
    "require_symmetric",
    "sampled_interval",
    "tor",
    "whole_edges",
]

@overload
def hafnian(
    A: IntegerMatrix,
    loop: bool = ...,
    rtol: float = ...,
    atol: float = ...,
    approx: Literal[False] = ...,
    num_samples: int = ...,
    method: str = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[SeededOptions],
) -> int: ...
@overload
def hafnian(
    A: IntegerMatrix,
    loop: bool = ...,
    rtol: float = ...,
    atol: float = ...,
    approx: Literal[False] = ...,
    num_samples: int = ...,
    method: str = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[SeededOptions],
) -> tuple[int, float]: ...
@overload
def hafnian(
    A: Matrix[Number],
    loop: bool = ...,
    rtol: float = ...,
    atol: float = ...,
    approx: Literal[False] = ...,
    num_samples: int = ...,
    method: str = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[SeededOptions],
) -> Number: ...
@overload
def hafnian(
    A: Matrix[Number],
    loop: bool = ...,
    rtol: float = ...,
    atol: float = ...,
    approx: Literal[False] = ...,
    num_samples: int = ...,
    method: str = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[SeededOptions],
) -> tuple[Number, float]: ...
@overload
def hafnian(
    A: Stack,
    loop: bool = ...,
    rtol: float = ...,
    atol: float = ...,
    approx: Literal[False] = ...,
    num_samples: int = ...,
    method: str = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[SeededOptions],
) -> Array: ...
@overload
def hafnian(
    A: Stack,
    loop: bool = ...,
    rtol: float = ...,
    atol: float = ...,
    approx: Literal[False] = ...,
    num_samples: int = ...,
    method: str = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[SeededOptions],
) -> tuple[Array, Reals]: ...
@overload
def hafnian(
    A: ArrayLike,
    loop: bool = ...,
    rtol: float = ...,
    atol: float = ...,
    approx: bool = ...,
    num_samples: int = ...,
    method: str = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[SeededOptions],
) -> tuple[Any, Any]: ...
@overload
def hafnian(
    A: ArrayLike,
    loop: bool = ...,
    rtol: float = ...,
    atol: float = ...,
    approx: bool = ...,
    num_samples: int = ...,
    method: str = ...,
    *,
    return_error: bool = ...,
    **options: Unpack[SeededOptions],
) -> Any: ...
@overload
def hafnian_banded(
    A: IntegerMatrix,
    loop: bool = ...,
    rtol: float = ...,
    atol: float = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[MethodOptions],
) -> int: ...
@overload
def hafnian_banded(
    A: IntegerMatrix,
    loop: bool = ...,
    rtol: float = ...,
    atol: float = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[MethodOptions],
) -> tuple[int, float]: ...
@overload
def hafnian_banded(
    A: Matrix[Number],
    loop: bool = ...,
    rtol: float = ...,
    atol: float = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[MethodOptions],
) -> Number: ...
@overload
def hafnian_banded(
    A: Matrix[Number],
    loop: bool = ...,
    rtol: float = ...,
    atol: float = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[MethodOptions],
) -> tuple[Number, float]: ...
@overload
def hafnian_banded(
    A: Stack,
    loop: bool = ...,
    rtol: float = ...,
    atol: float = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[MethodOptions],
) -> Array: ...
@overload
def hafnian_banded(
    A: Stack,
    loop: bool = ...,
    rtol: float = ...,
    atol: float = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[MethodOptions],
) -> tuple[Array, Reals]: ...
@overload
def hafnian_banded(
    A: ArrayLike,
    loop: bool = ...,
    rtol: float = ...,
    atol: float = ...,
    *,
    approx: bool = ...,
    return_error: Literal[True],
    **options: Unpack[MethodOptions],
) -> tuple[Any, Any]: ...
@overload
def hafnian_banded(
    A: ArrayLike,
    loop: bool = ...,
    rtol: float = ...,
    atol: float = ...,
    *,
    approx: bool = ...,
    return_error: bool = ...,
    **options: Unpack[MethodOptions],
) -> Any: ...
@overload
def hafnian_sparse(
    A: IntegerMatrix,
    D: Iterable[int] | None = ...,
    loop: bool = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[HafnianOptions],
) -> int: ...
@overload
def hafnian_sparse(
    A: IntegerMatrix,
    D: Iterable[int] | None = ...,
    loop: bool = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[HafnianOptions],
) -> tuple[int, float]: ...
@overload
def hafnian_sparse(
    A: Matrix[Number],
    D: Iterable[int] | None = ...,
    loop: bool = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[HafnianOptions],
) -> Number: ...
@overload
def hafnian_sparse(
    A: Matrix[Number],
    D: Iterable[int] | None = ...,
    loop: bool = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[HafnianOptions],
) -> tuple[Number, float]: ...
@overload
def hafnian_sparse(
    A: ArrayLike,
    D: Iterable[int] | None = ...,
    loop: bool = ...,
    *,
    approx: bool = ...,
    return_error: Literal[True],
    **options: Unpack[HafnianOptions],
) -> tuple[Any, Any]: ...
@overload
def hafnian_sparse(
    A: ArrayLike,
    D: Iterable[int] | None = ...,
    loop: bool = ...,
    *,
    approx: bool = ...,
    return_error: bool = ...,
    **options: Unpack[HafnianOptions],
) -> Any: ...
@overload
def loop_hafnian(
    A: IntegerMatrix,
    D: IntegerVector | None = ...,
    reps: ArrayLike | None = ...,
    glynn: bool = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[HafnianOptions],
) -> int: ...
@overload
def loop_hafnian(
    A: IntegerMatrix,
    D: IntegerVector | None = ...,
    reps: ArrayLike | None = ...,
    glynn: bool = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[HafnianOptions],
) -> tuple[int, float]: ...
@overload
def loop_hafnian(
    A: Matrix[Number],
    D: Vector[Number] | None = ...,
    reps: ArrayLike | None = ...,
    glynn: bool = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[HafnianOptions],
) -> Number: ...
@overload
def loop_hafnian(
    A: Matrix[Number],
    D: Vector[Number] | None = ...,
    reps: ArrayLike | None = ...,
    glynn: bool = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[HafnianOptions],
) -> tuple[Number, float]: ...
@overload
def loop_hafnian(
    A: Stack,
    D: None = ...,
    reps: ArrayLike | None = ...,
    glynn: bool = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[HafnianOptions],
) -> Array: ...
@overload
def loop_hafnian(
    A: Stack,
    D: None = ...,
    reps: ArrayLike | None = ...,
    glynn: bool = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[HafnianOptions],
) -> tuple[Array, Reals]: ...
@overload
def loop_hafnian(
    A: ArrayLike,
    D: ArrayLike | None = ...,
    reps: ArrayLike | None = ...,
    glynn: bool = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[HafnianOptions],
) -> tuple[Any, Any]: ...
@overload
def loop_hafnian(
    A: ArrayLike,
    D: ArrayLike | None = ...,
    reps: ArrayLike | None = ...,
    glynn: bool = ...,
    *,
    return_error: bool = ...,
    **options: Unpack[HafnianOptions],
) -> Any: ...
@overload
def hafnian_repeated(
    A: IntegerMatrix,
    rpt: ArrayLike,
    mu: IntegerVector | None = ...,
    loop: bool = ...,
    rtol: float = ...,
    atol: float = ...,
    glynn: bool = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[SumOptions],
) -> int: ...
@overload
def hafnian_repeated(
    A: IntegerMatrix,
    rpt: ArrayLike,
    mu: IntegerVector | None = ...,
    loop: bool = ...,
    rtol: float = ...,
    atol: float = ...,
    glynn: bool = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[SumOptions],
) -> tuple[int, float]: ...
@overload
def hafnian_repeated(
    A: Matrix[Number],
    rpt: ArrayLike,
    mu: Vector[Number] | None = ...,
    loop: bool = ...,
    rtol: float = ...,
    atol: float = ...,
    glynn: bool = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[SumOptions],
) -> Number: ...
@overload
def hafnian_repeated(
    A: Matrix[Number],
    rpt: ArrayLike,
    mu: Vector[Number] | None = ...,
    loop: bool = ...,
    rtol: float = ...,
    atol: float = ...,
    glynn: bool = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[SumOptions],
) -> tuple[Number, float]: ...
@overload
def hafnian_repeated(
    A: ArrayLike,
    rpt: ArrayLike,
    mu: ArrayLike | None = ...,
    loop: bool = ...,
    rtol: float = ...,
    atol: float = ...,
    glynn: bool = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[SumOptions],
) -> tuple[Any, Any]: ...
@overload
def hafnian_repeated(
    A: ArrayLike,
    rpt: ArrayLike,
    mu: ArrayLike | None = ...,
    loop: bool = ...,
    rtol: float = ...,
    atol: float = ...,
    glynn: bool = ...,
    *,
    return_error: bool = ...,
    **options: Unpack[SumOptions],
) -> Any: ...
@overload
def hafnian_grad(
    A: ArrayLike,
    loop: bool = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[SymmetricOptions],
) -> Array: ...
@overload
def hafnian_grad(
    A: ArrayLike,
    loop: bool = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[SymmetricOptions],
) -> tuple[Array, Reals]: ...
@overload
def hafnian_grad(
    A: ArrayLike, loop: bool = ..., *, return_error: bool, **options: Unpack[SymmetricOptions]
) -> Any: ...
@overload
def perm(
    A: IntegerMatrix,
    method: str = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[SumOptions],
) -> int: ...
@overload
def perm(
    A: IntegerMatrix,
    method: str = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[SumOptions],
) -> tuple[int, float]: ...
@overload
def perm(
    A: Matrix[Number],
    method: str = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[SumOptions],
) -> Number: ...
@overload
def perm(
    A: Matrix[Number],
    method: str = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[SumOptions],
) -> tuple[Number, float]: ...
@overload
def perm(
    A: Stack,
    method: str = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[SumOptions],
) -> Array: ...
@overload
def perm(
    A: Stack, method: str = ..., *, return_error: Literal[True], **options: Unpack[SumOptions]
) -> tuple[Array, Reals]: ...
@overload
def perm(
    A: ArrayLike, method: str = ..., *, return_error: Literal[True], **options: Unpack[SumOptions]
) -> tuple[Any, Any]: ...
@overload
def perm(
    A: ArrayLike, method: str = ..., *, return_error: bool = ..., **options: Unpack[SumOptions]
) -> Any: ...
@overload
def permanent_repeated(
    A: IntegerMatrix,
    rpt: ArrayLike,
    *,
    columns: ArrayLike | None = ...,
    return_error: Literal[False] = ...,
    **options: Unpack[SumOptions],
) -> int: ...
@overload
def permanent_repeated(
    A: IntegerMatrix,
    rpt: ArrayLike,
    *,
    columns: ArrayLike | None = ...,
    return_error: Literal[True],
    **options: Unpack[SumOptions],
) -> tuple[int, float]: ...
@overload
def permanent_repeated(
    A: Matrix[Number],
    rpt: ArrayLike,
    *,
    columns: ArrayLike | None = ...,
    return_error: Literal[False] = ...,
    **options: Unpack[SumOptions],
) -> Number: ...
@overload
def permanent_repeated(
    A: Matrix[Number],
    rpt: ArrayLike,
    *,
    columns: ArrayLike | None = ...,
    return_error: Literal[True],
    **options: Unpack[SumOptions],
) -> tuple[Number, float]: ...
@overload
def permanent_repeated(
    A: Stack,
    rpt: ArrayLike,
    *,
    columns: ArrayLike | None = ...,
    return_error: Literal[False] = ...,
    **options: Unpack[SumOptions],
) -> Array: ...
@overload
def permanent_repeated(
    A: Stack,
    rpt: ArrayLike,
    *,
    columns: ArrayLike | None = ...,
    return_error: Literal[True],
    **options: Unpack[SumOptions],
) -> tuple[Array, Reals]: ...
@overload
def permanent_repeated(
    A: ArrayLike,
    rpt: ArrayLike,
    *,
    columns: ArrayLike | None = ...,
    return_error: Literal[True],
    **options: Unpack[SumOptions],
) -> tuple[Any, Any]: ...
@overload
def permanent_repeated(
    A: ArrayLike,
    rpt: ArrayLike,
    *,
    columns: ArrayLike | None = ...,
    return_error: bool = ...,
    **options: Unpack[SumOptions],
) -> Any: ...
@overload
def tor(
    A: RealMatrix,
    recursive: bool = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[SumOptions],
) -> float: ...
@overload
def tor(
    A: RealMatrix,
    recursive: bool = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[SumOptions],
) -> tuple[float, float]: ...
@overload
def tor(
    A: Matrix[complex],
    recursive: bool = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[SumOptions],
) -> complex: ...
@overload
def tor(
    A: Matrix[complex],
    recursive: bool = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[SumOptions],
) -> tuple[complex, float]: ...
@overload
def tor(
    A: Stack,
    recursive: bool = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[SumOptions],
) -> Array: ...
@overload
def tor(
    A: Stack, recursive: bool = ..., *, return_error: Literal[True], **options: Unpack[SumOptions]
) -> tuple[Array, Reals]: ...
@overload
def tor(
    A: ArrayLike,
    recursive: bool = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[SumOptions],
) -> tuple[Any, Any]: ...
@overload
def tor(
    A: ArrayLike, recursive: bool = ..., *, return_error: bool = ..., **options: Unpack[SumOptions]
) -> Any: ...
@overload
def ltor(
    A: RealMatrix,
    gamma: RealVector | None,
    recursive: bool = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[SumOptions],
) -> float: ...
@overload
def ltor(
    A: RealMatrix,
    gamma: RealVector | None,
    recursive: bool = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[SumOptions],
) -> tuple[float, float]: ...
@overload
def ltor(
    A: Matrix[complex],
    gamma: Vector[complex] | None,
    recursive: bool = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[SumOptions],
) -> complex: ...
@overload
def ltor(
    A: Matrix[complex],
    gamma: Vector[complex] | None,
    recursive: bool = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[SumOptions],
) -> tuple[complex, float]: ...
@overload
def ltor(
    A: Stack,
    gamma: ArrayLike | None,
    recursive: bool = ...,
    *,
    return_error: Literal[False] = ...,
    **options: Unpack[SumOptions],
) -> Array: ...
@overload
def ltor(
    A: Stack,
    gamma: ArrayLike | None,
    recursive: bool = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[SumOptions],
) -> tuple[Array, Reals]: ...
@overload
def ltor(
    A: ArrayLike,
    gamma: ArrayLike | None,
    recursive: bool = ...,
    *,
    return_error: Literal[True],
    **options: Unpack[SumOptions],
) -> tuple[Any, Any]: ...
@overload
def ltor(
    A: ArrayLike,
    gamma: ArrayLike | None,
    recursive: bool = ...,
    *,
    return_error: bool = ...,
    **options: Unpack[SumOptions],
) -> Any: ...
