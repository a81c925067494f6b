"""Fast hafnians, perfect-matching counts and Gaussian boson sampling encodings of graphs."""

from importlib import import_module
from sys import modules as _modules
from typing import TYPE_CHECKING

from ._core import VERSION as __version__
from ._matrices import (
    hafnian,
    hafnian_banded,
    hafnian_grad,
    hafnian_repeated,
    hafnian_sparse,
    loop_hafnian,
    ltor,
    perm,
    permanent_repeated,
    reduction,
    tor,
)
from ._runtime import InputWarning, PrecisionWarning, TooLargeError

# A star import gets no module that is only The Walrus's: `random` would hide Python's.
__all__ = [
    "Circuit",
    "CountPlan",
    "Encoding",
    "Estimate",
    "Gate",
    "GaussianState",
    "InputWarning",
    "PrecisionWarning",
    "SweepResult",
    "TooLargeError",
    "__version__",
    "about",
    "amplitudes_grad",
    "brs",
    "click_probability",
    "click_probability_grad",
    "count_perfect_matchings",
    "decompositions",
    "density_matrix_grad",
    "edge_probabilities",
    "encode",
    "estimate_perfect_matchings",
    "extend",
    "extend_complete",
    "extend_edge_removed",
    "grad_hermite_multidimensional",
    "hafnian",
    "hafnian_banded",
    "hafnian_batched",
    "hafnian_grad",
    "hafnian_repeated",
    "hafnian_repeated_grad",
    "hafnian_sparse",
    "hermite_multidimensional",
    "interferometer",
    "lmtl",
    "log_perfect_matchings",
    "loop_hafnian",
    "low_rank_hafnian",
    "ltor",
    "matched_reps",
    "mtl",
    "patch_thewalrus",
    "perm",
    "perm_grad",
    "permanent_repeated",
    "permanent_repeated_grad",
    "photon_probability",
    "photon_probability_grad",
    "plan_count",
    "plan_sweep",
    "probabilities_grad",
    "read_graph",
    "read_graphs",
    "reduction",
    "samples",
    "sweep",
    "threshold_detection_prob",
    "tor",
    "tor_grad",
    "ubrs",
    "unpatch_thewalrus",
    "version",
]

# These load on first use, so that a caller of the matrix functions pays for NumPy alone.
_LAZY_NAMES = {
    "_circuit": ("Circuit", "Gate"),
    "_counting": (
        "CountPlan",
        "Estimate",
        "count_perfect_matchings",
        "edge_probabilities",
        "estimate_perfect_matchings",
        "log_perfect_matchings",
        "plan_count",
    ),
    "_encoding": ("Encoding", "encode", "extend", "extend_complete", "extend_edge_removed"),
    "_fock": (
        "grad_hermite_multidimensional",
        "hafnian_batched",
        "hermite_multidimensional",
        "interferometer",
    ),
    "_formats": ("read_graph", "read_graphs"),
    "_gaussian": (
        "GaussianState",
        "click_probability",
        "photon_probability",
        "threshold_detection_prob",
    ),
    "_gradients": (
        "amplitudes_grad",
        "click_probability_grad",
        "density_matrix_grad",
        "hafnian_repeated_grad",
        "perm_grad",
        "permanent_repeated_grad",
        "photon_probability_grad",
        "probabilities_grad",
        "tor_grad",
    ),
    "_sweep": ("SweepResult", "plan_sweep", "sweep"),
    "_walrus.kernels": ("brs", "lmtl", "low_rank_hafnian", "mtl", "ubrs"),
    "_walrus.light.about": ("about", "version"),
    "_walrus.light.matchings": ("matched_reps",),
    "_walrus.patching.switch": ("patch_thewalrus", "unpatch_thewalrus"),
}
_LAZY_MODULES = (
    "_hafnian",
    "_hermite_multidimensional",
    "_permanent",
    "_torontonian",
    "csamples",
    "decompositions",
    "fock_gradients",
    "grouped_click_probabilities",
    "loop_hafnian_batch",
    "loop_hafnian_batch_gamma",
    "quantum",
    "random",
    "reference",
    "samples",
    "symplectic",
)

# Version 0.1.0 pickled `Estimate` under this name.
_modules[f"{__name__}._estimate"] = _modules[__name__]

if TYPE_CHECKING:
    from . import csamples as csamples
    from . import decompositions, samples
    from . import fock_gradients as fock_gradients
    from . import grouped_click_probabilities as grouped_click_probabilities
    from . import loop_hafnian_batch as loop_hafnian_batch
    from . import loop_hafnian_batch_gamma as loop_hafnian_batch_gamma
    from . import quantum as quantum
    from . import random as random
    from . import reference as reference
    from . import symplectic as symplectic
    from ._circuit import Circuit, Gate
    from ._counting import (
        CountPlan,
        Estimate,
        count_perfect_matchings,
        edge_probabilities,
        estimate_perfect_matchings,
        log_perfect_matchings,
        plan_count,
    )
    from ._encoding import Encoding, encode, extend, extend_complete, extend_edge_removed
    from ._fock import (
        grad_hermite_multidimensional,
        hafnian_batched,
        hermite_multidimensional,
        interferometer,
    )
    from ._formats import read_graph, read_graphs
    from ._gaussian import (
        GaussianState,
        click_probability,
        photon_probability,
        threshold_detection_prob,
    )
    from ._gradients import (
        amplitudes_grad,
        click_probability_grad,
        density_matrix_grad,
        hafnian_repeated_grad,
        perm_grad,
        permanent_repeated_grad,
        photon_probability_grad,
        probabilities_grad,
        tor_grad,
    )
    from ._sweep import SweepResult, plan_sweep, sweep
    from ._walrus.kernels import brs, lmtl, low_rank_hafnian, mtl, ubrs
    from ._walrus.light.about import about, version
    from ._walrus.light.matchings import matched_reps
    from ._walrus.patching.switch import patch_thewalrus, unpatch_thewalrus
else:

    def __getattr__(name: str) -> object:
        if name in _LAZY_MODULES:
            return import_module(f".{name}", __name__)
        for room, names in _LAZY_NAMES.items():
            if name in names:
                globals()[name] = getattr(import_module(f".{room}", __name__), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list({*__all__, *(name for name in _LAZY_MODULES if name[0] != "_")})
