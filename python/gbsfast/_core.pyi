from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Run: TypeAlias = tuple[int | None, Callable[[float], object] | None, float | None]

TARGET_ERROR: float
VERSION: str

def hafnian(
    matrix: NDArray[Any], loops: bool, rtol: float, atol: float, escalate: bool, run: _Run
) -> tuple[int | float | complex, float]: ...
def has_perfect_matching(vertices: int, edges: NDArray[np.int64]) -> bool: ...
def simd_level() -> str: ...
def simd_levels() -> list[str]: ...
def thread_count() -> int: ...
