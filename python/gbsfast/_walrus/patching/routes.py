"""Which functions of The Walrus are patched, and the adapter of each."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, partial
from importlib import import_module
from typing import Any, NamedTuple, TypeAlias

from .. import fock_tensors
from . import matrices, samplers, states, tensors
from .helpers import ordinary

_Function: TypeAlias = Callable[..., Any]

# The adapters have the names of the functions.
_ADAPTERS: dict[str, tuple[_Function, ...]] = {
    "": (
        matrices.hafnian,
        matrices.hafnian_banded,
        matrices.hafnian_repeated,
        matrices.hafnian_sparse,
        matrices.loop_hafnian,
        matrices.ltor,
        matrices.perm,
        matrices.permanent_repeated,
        matrices.reduction,
        matrices.tor,
        states.threshold_detection_prob,
        tensors.grad_hermite_multidimensional,
        tensors.hafnian_batched,
        tensors.hermite_multidimensional,
        tensors.interferometer,
    ),
    ".decompositions": (states.blochmessiah, states.takagi),
    ".loop_hafnian_batch": (tensors.loop_hafnian_batch,),
    ".loop_hafnian_batch_gamma": (tensors.loop_hafnian_batch_gamma,),
    ".quantum": (
        states.of_state(fock_tensors.density_matrix),
        states.of_state(fock_tensors.density_matrix_element),
        states.of_state(fock_tensors.probabilities),
        states.of_state(fock_tensors.pure_state_amplitude),
        states.of_state(fock_tensors.state_vector),
        tensors.fock_tensor,
    ),
    ".samples": (
        samplers.generate_hafnian_sample,
        samplers.hafnian_sample_graph,
        samplers.hafnian_sample_state,
        samplers.torontonian_sample_graph,
        samplers.torontonian_sample_state,
    ),
}

_complex, _of_state = partial(ordinary, takes_complex=True), partial(ordinary, is_of_state=True)

# These adapters are made from gbsfast's public function of the same name.
_MADE: tuple[tuple[str, Callable[[_Function], _Function], str], ...] = (
    ("", _complex, "brs lmtl low_rank_hafnian mtl ubrs"),
    (".csamples", _complex, "generate_thermal_samples"),
    (".decompositions", ordinary, "iwasawa pre_iwasawa"),
    (".fock_gradients", tensors.gate, "beamsplitter displacement mzgate"),
    (".fock_gradients", tensors.gate, "squeezing two_mode_squeezing"),
    (".fock_gradients", tensors.gate_gradient, "grad_displacement grad_squeezing"),
    (".fock_gradients", tensors.gate_gradient, "grad_two_mode_squeezing"),
    (".grouped_click_probabilities", _complex, "grouped_click_probabilities"),
    (".grouped_click_probabilities", _complex, "grouped_click_probabilities_squeezed"),
    (".quantum", _of_state, "click_cumulant n_body_marginals photon_number_cumulant"),
    (".quantum", _of_state, "normal_ordered_expectation s_ordered_expectation"),
    (".quantum", _of_state, "photon_number_expectation photon_number_moment"),
    (".quantum", _of_state, "photon_number_squared_expectation"),
    (".quantum", _complex, "Amat Covmat adj_scaling_torontonian"),
    (".quantum", ordinary, "Qmat Xmat characteristic_function pure_state_distribution"),
    (".quantum", ordinary, "is_classical_cov is_pure_cov is_symplectic is_valid_cov"),
    (".quantum", ordinary, "entanglement_entropy log_negativity vonneumann_entropy"),
    (".quantum", ordinary, "find_classical_subsystem tvd_cutoff_bounds"),
    (".quantum", _of_state, "mean_clicks photon_number_covmat variance_clicks"),
    (".quantum", ordinary, "update_probabilities_with_loss"),
    (".quantum", states.noise, "update_probabilities_with_noise"),
    (".quantum.distinguishable_squeezers", _complex, "number_cov number_means sample"),
    (".random", ordinary, "random_banded_interferometer random_block_interferometer"),
    (".random", ordinary, "random_covariance random_interferometer random_symplectic"),
    (".samples", _complex, "hafnian_sample_graph_rank_one"),
    (".samples", _of_state, "hafnian_sample_classical_state torontonian_sample_classical_state"),
    (".samples", ordinary, "generate_torontonian_sample photon_number_sampler"),
    (".symplectic", _complex, "interferometer"),
    (".symplectic", ordinary, "beam_splitter is_symplectic rotation sympmat"),
)


class Route(NamedTuple):
    module: str
    """What follows the package's name."""
    adapter: _Function
    plain: _Function


@cache
def routes() -> tuple[Route, ...]:
    return tuple(_listed())


def _listed() -> Iterator[Route]:
    for module, adapters in _ADAPTERS.items():
        ours = import_module(f"gbsfast{module}")
        yield from (Route(module, each, getattr(ours, each.__name__)) for each in adapters)
    for module, make, names in _MADE:
        for name in names.split():
            plain = getattr(import_module(f"gbsfast{module}"), name)
            yield Route(module, make(plain), plain)
