from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from ._fock import Wanted
from ._runtime import Edges, Options

__all__ = [
    "ARRAY_TARGET_ERROR",
    "LARGE",
    "TARGET_ERROR",
    "VERSION",
    "BlochMessiah",
    "Cells",
    "Count",
    "Forecast",
    "LogCount",
    "Matchings",
    "Outcome",
    "Shares",
    "Shots",
    "State",
    "Takagi",
    "Williamson",
    "array_gradient",
    "attempt_shot",
    "bloch_messiah",
    "brief_gate_gradients",
    "brief_gate_matrix",
    "brief_hermite_derivatives",
    "bristolian",
    "classical_samples",
    "click_probabilities",
    "count_matchings",
    "edge_shares",
    "fock_amplitudes",
    "fock_density_matrix",
    "fock_derivatives",
    "fock_polynomials",
    "fock_probabilities",
    "fock_unitary",
    "gate_gradients",
    "gate_matrix",
    "grouped_clicks",
    "hafnian",
    "hafnian_gradient",
    "hafnian_gradients",
    "has_perfect_matching",
    "joint_cumulant",
    "log_matchings",
    "loss_matrix",
    "low_rank_hafnian",
    "montrealer",
    "ordered_expectation",
    "pattern_gradients",
    "pattern_probability",
    "permanent",
    "permanent_gradients",
    "photon_moment",
    "photon_probabilities",
    "plan_count",
    "repeated_hafnian",
    "repeated_permanent",
    "require_memory",
    "sample_matchings",
    "sample_state",
    "simd_level",
    "simd_levels",
    "squeezer_samples",
    "successful_shots",
    "symplectic_eigenvalues",
    "takagi",
    "thread_count",
    "torontonian",
    "torontonian_gradients",
    "williamson",
]

_Reals: TypeAlias = NDArray[np.float64]
# With options, an `Outcome`. Without, it may also be a bare number, or `NotImplemented` for
# input that must be converted first.
_Reply: TypeAlias = Any

ARRAY_TARGET_ERROR: float
LARGE: int
TARGET_ERROR: float
VERSION: str

@final
class Cells:
    def __new__(cls) -> Cells: ...
    def __len__(self) -> int: ...
    def add_text(self, text: str, delimiter: str | None, first_line: int, /) -> None: ...
    def add_rows(self, rows: list[list[str]], lines: list[int], /) -> None: ...
    def take(self) -> list[NDArray[np.int32]]: ...
    def find(self, text: str, /) -> int | None: ...
    def texts(self, ids: NDArray[np.int32], /) -> list[str]: ...
    def start_with(self, prefix: str, /) -> NDArray[np.bool_]: ...
    def integers(self, ids: NDArray[np.int32], /) -> NDArray[np.int64] | None: ...
    def floats(self, ids: NDArray[np.int32], /) -> _Reals | None: ...

@final
class State:
    def __new__(
        cls, covariance: _Reals, mean: list[float] | None, hbar: float, tolerance: float | None, /
    ) -> State: ...
    @property
    def modes(self) -> int: ...
    @property
    def size(self) -> int: ...
    def covariance(self) -> _Reals: ...
    def mean(self) -> _Reals: ...
    def continued(self) -> State: ...
    def reduced(self, modes: list[int], /) -> State: ...
    def with_loss(self, transmissions: list[float], /) -> State: ...

@final
class Outcome:
    @property
    def values(self) -> Any: ...
    @property
    def errors(self) -> Any: ...
    @property
    def shape(self) -> tuple[int, ...]: ...

@final
class Forecast:
    @property
    def method(self) -> str: ...
    @property
    def seconds(self) -> float: ...
    @property
    def bytes(self) -> float: ...

@final
class Count:
    @property
    def value(self) -> Any: ...
    @property
    def error(self) -> float: ...
    @property
    def method(self) -> str: ...
    @property
    def log_size(self) -> float | None: ...
    @property
    def unbounded_error(self) -> float: ...

@final
class Matchings:
    @property
    def logarithms(self) -> _Reals: ...
    @property
    def log_bound(self) -> float: ...
    @property
    def is_balanced(self) -> bool: ...

@final
class LogCount:
    @property
    def value(self) -> float: ...
    @property
    def error(self) -> float: ...
    @property
    def is_positive(self) -> bool: ...
    @property
    def method(self) -> str: ...

@final
class Shares:
    @property
    def values(self) -> _Reals: ...
    @property
    def error(self) -> float: ...

@final
class Shots:
    @property
    def patterns(self) -> NDArray[np.int64]: ...
    @property
    def redrawn(self) -> int: ...
    @property
    def out_of_reach(self) -> int: ...
    @property
    def forced(self) -> int: ...

@final
class Takagi:
    @property
    def values(self) -> _Reals: ...
    @property
    def unitary(self) -> NDArray[np.complex128]: ...

@final
class Williamson:
    @property
    def values(self) -> _Reals: ...
    @property
    def symplectic(self) -> _Reals: ...

@final
class BlochMessiah:
    @property
    def left(self) -> _Reals: ...
    @property
    def stretches(self) -> _Reals: ...
    @property
    def right(self) -> _Reals: ...

def hafnian(
    matrices: object,
    loops: bool,
    rtol: float,
    atol: float,
    structured: bool,
    options: Options | None = None,
    /,
) -> _Reply: ...
def hafnian_gradient(
    matrix: object, loops: bool, rtol: float, atol: float, options: Options | None = None, /
) -> _Reply: ...
def repeated_hafnian(
    matrix: object,
    repeats: object,
    loops: bool,
    weights: object,
    rtol: float,
    atol: float,
    options: Options | None = None,
    /,
) -> _Reply: ...
def permanent(matrices: object, ryser: bool, options: Options | None = None, /) -> _Reply: ...
def repeated_permanent(
    matrices: object, rows: object, columns: object, options: Options | None = None, /
) -> _Reply: ...
def torontonian(matrices: object, gammas: object, options: Options | None = None, /) -> _Reply: ...
def photon_probabilities(
    state: State, patterns: NDArray[np.int64], options: Options, /
) -> Outcome: ...
def click_probabilities(
    state: State, patterns: NDArray[np.int64], options: Options, /
) -> Outcome: ...
def pattern_probability(state: State, pattern: object, threshold: bool, /) -> Any: ...
def sample_state(
    state: State,
    shots: int,
    threshold: bool,
    each: int,
    total: int,
    seed: int,
    options: Options,
    /,
) -> Shots: ...
def successful_shots(
    state: State,
    shots: int,
    classes: list[int],
    quotas: list[int],
    seed: int,
    options: Options,
    /,
) -> NDArray[np.int64]: ...
def fock_polynomials(
    matrices: NDArray[np.complex128],
    vectors: NDArray[np.complex128],
    first: complex,
    modified: bool | None,
    tolerance: tuple[float, float],
    wanted: Wanted,
    room: NDArray[Any],
    options: Options,
    /,
) -> tuple[float, float]: ...
def fock_unitary(
    symplectic: _Reals,
    alpha: list[complex],
    by_mode: bool,
    wanted: Wanted,
    room: NDArray[Any],
    options: Options,
    /,
) -> tuple[float, float]: ...
def fock_amplitudes(
    state: State, has_prefactor: bool, wanted: Wanted, room: NDArray[Any], options: Options, /
) -> tuple[float, float]: ...
def fock_density_matrix(
    state: State,
    by_mode: bool,
    has_prefactor: bool,
    wanted: Wanted,
    room: NDArray[Any],
    options: Options,
    /,
) -> tuple[float, float]: ...
def fock_probabilities(
    state: State, wanted: Wanted, room: NDArray[Any], options: Options, /
) -> tuple[float, float]: ...
def brief_hermite_derivatives(tensor: object, has_roots: bool, /) -> Any: ...
def fock_derivatives(
    tensor: NDArray[Any],
    has_roots: bool,
    by_loops: NDArray[Any],
    by_matrix: NDArray[Any],
    options: Options,
    /,
) -> None: ...
def gate_matrix(
    room: NDArray[np.complex128],
    name: str,
    strength: float,
    phase: float,
    options: Options | None = None,
    /,
) -> float: ...
def brief_gate_matrix(name: str, strength: float, phase: float, cutoff: object, /) -> Any: ...
def brief_gate_gradients(name: str, matrix: object, strength: float, phase: float, /) -> Any: ...
def gate_gradients(
    matrix: NDArray[np.complex128],
    name: str,
    strength: float,
    phase: float,
    by_strength: NDArray[np.complex128],
    by_phase: NDArray[np.complex128],
    options: Options | None = None,
    /,
) -> None: ...
def loss_matrix(room: _Reals, transmission: float, /) -> None: ...
def montrealer(matrix: Any, zeta: Any, options: Options | None = None, /) -> Any: ...
def bristolian(matrix: Any, losses: Any, options: Options | None = None, /) -> Any: ...
def low_rank_hafnian(factor: Any, options: Options | None = None, /) -> Any: ...
def ordered_expectation(
    light: Any, counts: list[int], s: float, options: Options, /
) -> Outcome: ...
def photon_moment(light: Any, powers: list[int], options: Options, /) -> Outcome: ...
def joint_cumulant(
    light: Any, counts: list[int], threshold: bool, options: Options, /
) -> Outcome: ...
def attempt_shot(
    state: State, threshold: bool, each: int, total: int, seed: int, options: Options, /
) -> NDArray[np.int64] | None: ...
def classical_samples(
    spread: _Reals, mean: _Reals, threshold: bool, shots: int, seed: int, options: Options, /
) -> NDArray[np.int64]: ...
def squeezer_samples(
    shares: _Reals, photons: _Reals, cutoff: int | None, shots: int, seed: int, options: Options, /
) -> tuple[NDArray[np.int64], float]: ...
def grouped_clicks(
    transfer: Any,
    strengths: Any,
    coherences: Any,
    samples: Any,
    groups: Any,
    seed: Any,
    options: Options | None = None,
    /,
) -> Any: ...
def hafnian_gradients(
    matrices: NDArray[Any],
    counts: list[int],
    loops: NDArray[Any] | None,
    tolerance: tuple[float, float],
    target: float,
    options: Options,
    /,
) -> tuple[NDArray[Any], _Reals, NDArray[Any], _Reals]: ...
def permanent_gradients(
    matrices: NDArray[Any], rows: list[int], columns: list[int], target: float, options: Options, /
) -> tuple[NDArray[Any], _Reals, NDArray[Any], _Reals]: ...
def torontonian_gradients(
    matrices: NDArray[Any], target: float, options: Options, /
) -> tuple[NDArray[Any], _Reals, NDArray[Any], _Reals]: ...
def pattern_gradients(
    state: State, patterns: NDArray[np.int64], are_clicks: bool, target: float, options: Options, /
) -> tuple[_Reals, _Reals, _Reals, _Reals]: ...
def array_gradient(
    state: State,
    is_density: bool,
    wanted: Wanted,
    weights: NDArray[Any],
    target: float,
    options: Options,
    /,
) -> tuple[_Reals, _Reals, _Reals, _Reals]: ...
def takagi(matrix: NDArray[Any]) -> Takagi: ...
def symplectic_eigenvalues(matrix: _Reals, rtol: float, atol: float) -> _Reals: ...
def williamson(matrix: _Reals, rtol: float, atol: float) -> Williamson: ...
def bloch_messiah(matrix: _Reals) -> BlochMessiah: ...
def has_perfect_matching(edges: Edges, options: Options, /) -> bool: ...
def plan_count(edges: Edges, method: str, options: Options, /) -> Forecast: ...
def count_matchings(edges: Edges, method: str, options: Options, /) -> Count: ...
def log_matchings(edges: Edges, method: str, options: Options, /) -> LogCount: ...
def edge_shares(edges: Edges, method: str, options: Options, /) -> Shares | None: ...
def sample_matchings(edges: Edges, count: int, seed: int, options: Options, /) -> Matchings: ...
def simd_level() -> str: ...
def simd_levels() -> list[str]: ...
def require_memory(bytes: float) -> None: ...
def thread_count() -> int: ...
