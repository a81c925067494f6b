"""Calls of every name of The Walrus. Run as a script, it writes The Walrus's answers to a file."""

import contextlib
import copy
import io
import pickle
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import scipy.sparse
import states
from gbsfast import fock_gradients, hermite_multidimensional
from scipy.stats import unitary_group
from twins import gaussian
from walrus_names import find


class call:
    """`view` picks what is unique in the result. `says` is part of the message of its error."""

    def __init__(self, *arguments, view=None, says=None, **options):
        self.arguments, self.options, self.view, self.says = arguments, options, view, says

    def answer(self, function):
        arguments, options = copy.deepcopy((self.arguments, self.options))
        np.random.seed(7)
        try:
            with contextlib.redirect_stdout(io.StringIO()):
                result = function(*arguments, **options)
                result = list(result) if isinstance(result, Iterator) else result
        except Exception as error:
            return error
        return self.view(result) if self.view else result


def assert_same(ours, theirs, any_kind=False):
    if isinstance(theirs, (tuple, list)):
        assert (type(ours), len(ours)) == (type(theirs), len(theirs))
        for pair in zip(ours, theirs, strict=True):
            assert_same(*pair, any_kind)
    elif isinstance(theirs, (np.ndarray, np.inexact, float, complex)):
        assert isinstance(ours, np.ndarray) == isinstance(theirs, np.ndarray)
        ours, theirs = np.asarray(ours), np.asarray(theirs)
        assert ours.shape == theirs.shape
        assert any_kind or ours.dtype == theirs.dtype
        tolerance = 1e-6 if theirs.dtype == np.float32 else 1e-9
        assert abs(ours - theirs).max(initial=0) <= tolerance * abs(theirs).max(initial=1e-5)
    else:
        assert ours == theirs
        assert type(theirs) is not bool or type(ours) is bool


def zeros(result):
    """The type and shape of a random result."""
    if type(result) in (tuple, list):
        return type(result)(map(zeros, result))
    return np.zeros_like(result) if isinstance(result, np.ndarray) else 0 * result


def sorted_diagonal(place):
    return lambda parts: (np.sort(np.diag(parts[place])), zeros(parts))


def rebuilt(pair):
    return pair[1] * pair[0] @ pair[1].T, pair[0]


def real_form(unitary):
    return np.block([[unitary.real, -unitary.imag], [unitary.imag, unitary.real]])


U, V = (unitary_group.rvs(3, random_state=seed) for seed in (0, 1))
S = real_form(U) * np.exp([0.5, -0.2, 0.3, -0.5, 0.2, -0.3]) @ real_form(V)
PURE, MIXED = S @ S.T, S * np.tile([1.1, 1.7, 1.3], 2) @ S.T
WARM, MU = MIXED + np.eye(6), np.array([0.3, -0.5, 0.1, 0.7, 0.2, -0.4])
ONE, TWO = np.ix_([0, 3], [0, 3]), np.ix_([0, 1, 3, 4], [0, 1, 3, 4])
MU1, MU2, MIXED2, PURE2 = MU[::3], MU[[0, 1, 3, 4]], MIXED[TWO], states.squeezed([0.4, 0.2])
A, Z, K = gaussian(4), gaussian(4, dtype=complex), np.ones((3, 3)) - np.eye(3)
CLICKS, GAMMA = states.click_matrix(MIXED2), np.array([0.1 + 0.2j, 0.3, 0.1 - 0.2j, 0.3])
GRAM, TABLE = A @ A, np.arange(1.0, 28).reshape(3, 3, 3) / 378
HERMITE = hermite_multidimensional(Z[:2, :2], 3, Z[3, :2], 0.5, renorm=True, modified=True)
# Matrices with one fault or two.
WIDE, SKEW, NAN = np.ones((2, 3)), np.triu(np.ones((3, 3))), np.triu(np.full((3, 3), np.nan))
SQUARE, SYMMETRIC, NO_NAN = "must be square", "must be symmetric", "must not contain NaNs"
FAULTY = [call(WIDE * np.nan, says=SQUARE), call(NAN, says=NO_NAN), call(SKEW, says=SYMMETRIC)]

TOP = {
    "hafnian": [call(Z), call(Z, True), call(A, method="inclexcl"), *FAULTY],
    "loop_hafnian": [call(Z), call(Z, Z[0], [2, 0, 1, 2])],
    "hafnian_repeated": [
        call(Z, [2, 0, 1, 3]),
        call(Z, [2, 0, 1, 2], Z[1], True),
        call(SKEW, [1], says=SYMMETRIC),
        call(NAN, [1, 1, -1], says=NO_NAN),
        call(SKEW, [1, 1, 2], [1], True, says=SYMMETRIC),
        call(K, [-1], says="sequence of length"),
        call(K, [1, 1, -1], [1], True, says="non-negative"),
    ],
    "reduction": [call(Z, [2, 0, 1, 1]), call(A[0], [2, 0, 1, 1])],
    "hafnian_sparse": [call(Z), call(A, {0, 2, 3}, True)],
    "hafnian_banded": [call(np.triu(np.tril(Z, 1), -1), True), *FAULTY],
    "matched_reps": [call(reps) for reps in np.random.default_rng(0).integers(9, size=(40, 5))]
    + [call([]), call([0, 0]), call([1]), call([5]), call([4, 2])],
    "low_rank_hafnian": [call(Z[:, :2]), call(Z[:3, :2], view=complex)],
    "hafnian_batched": [call(Z[:2, :2], 3, Z[3, :2]), call(SKEW, 2, MU1, says=SYMMETRIC)],
    "hermite_multidimensional": [
        call(Z[:2, :2], [3, 4], Z[3, :2], 0.5, True),
        call(NAN, 2, MU1, says=NO_NAN),
        call(SKEW, [2, 2], says=SYMMETRIC),
        call(K, [2, 2], MU1, says="incompatible dimensions"),
    ],
    "interferometer": [call(np.kron([[0, 1], [1, 0]], Z[:2, :2]), 3)],
    "grad_hermite_multidimensional": [call(HERMITE, Z[:2, :2], Z[3, :2], 0.5)],
    "perm": [call(Z[::-1]), call(A, "ryser"), *FAULTY[:2]],
    "permanent_repeated": [call(Z[::-1], [2, 0, 1, 1])],
    "brs": [call(0.8 * U[:2], np.eye(3) - 0.64 * U.conj().T @ U)],
    "ubrs": [call(U[:2])],
    "tor": [call(CLICKS), call(NAN, says="must be even"), call(np.ones((3, 4)), says=SQUARE)],
    "ltor": [call(CLICKS, GAMMA), call(SKEW, MU1, says="must be even")],
    "threshold_detection_prob": [call(MU, MIXED / 2, np.array([1, 0, 1]), 1)],
    "mtl": [call(Z)],
    "lmtl": [call(Z, Z[0])],
    "version": [call(view=type)],
    "about": [call()],
}

UNFIT = [call(WIDE), call(np.eye(3)), call(np.triu(MIXED)), call(MU, says="")]
KINDS = [call(PURE), call(MIXED), call(WARM), call(PURE / 2), call(PURE / 2, 1), *UNFIT]
KINDS += [call(np.eye(2) * (1 + gap)) for gap in (-2e-8, -5e-9, 9e-6, 1.1e-5, np.nan)]
SYMPLECTIC = [call(S), call(MIXED), call(S.round(3)), call(S.round(3), atol=0.01), *UNFIT]
REDUCTIONS = [call(MU, MIXED, modes) for modes in (1, [2, 0], [0, 1, 2], np.array([1]))]
REDUCTIONS += [call(MU, MIXED, [3], says="")]
ORDERS = [call(MU), call(S), call(np.ones((3, 4)), says="not even"), call(WIDE, says="not square")]
PARTS = [call(PURE, 1), call(PURE, (0, 2)), call(PURE / 2, split=2, hbar=1), call(PURE, [0], 2)]
PARTS += [call(PURE, says="bipartition"), call(PURE / 2, says="covariance matrix")]
PARTS += [call(PURE, [3], says="between 0 and 2"), call(PURE, 1.0, says="modes_A")]
PARTS += [call(PURE, split=3, says="smaller than the number of modes")]
SCALES = [call(Z, 1.5), call(K, 0.2), call(K, 0), call(K, -1, says=""), call(0 * K, 1, says="")]
ARRAYS = [call(MIXED), call(MIXED / 4, 0.5), call(np.eye(3), says="")]

QUANTUM = {
    "pure_state_amplitude": [call(MU, PURE, [1, 0, 2]), call(MU, MIXED, [1], says="pure state")],
    "state_vector": [call(MU2, PURE2, cutoff=3), call(MU2, PURE2, {0: 1}, True, 3)],
    "density_matrix_element": [call(MU2, MIXED2, [1, 0], [2, 1])],
    "density_matrix": [call(MU2, MIXED2, cutoff=2), call(MU2, MIXED2, {1: 1}, True, 2)],
    "fock_tensor": [
        call(np.array([[2, 1], [1, 1.0]]), GAMMA[:1], 3),
        call(MIXED, GAMMA, 2, says="not symplectic"),
    ],
    "probabilities": [call(MU2, MIXED2, 2), call(MU2, PURE2, 3)],
    "loss_mat": [call(0.3, 6), call(0.0, 3), call(1.0, 3), call(1.5, 3, says="between 0 and 1")],
    "update_probabilities_with_loss": [
        call([0.5, 0.9, 0.2], TABLE),
        call([1.5], TABLE, says="incompatible dimensions"),
    ],
    "update_probabilities_with_noise": [
        call([np.array([0.9, 0.1]), np.ones(5) / 5, np.ones(1)], TABLE),
        call([np.ones(1)], TABLE, says="incompatible dimensions"),
    ],
    "find_classical_subsystem": [call(WARM), call(PURE), call(np.diag([1, 2, 2, 1, 2, 0.5]))],
    "tvd_cutoff_bounds": [call(MU, MIXED / 2, 3, 1), call(MU, PURE / 2, 3, says="uncertainty")],
    "n_body_marginals": [call(MU, MIXED, 2, 2)],
    "adj_scaling": [*SCALES, call(WIDE, 1)],
    "adj_scaling_torontonian": [*SCALES, call(K, 3), call(WIDE, 4, says="number of modes")],
    "adj_to_qmat": [*SCALES, call(WIDE, -1, says=SQUARE)],
    "is_valid_cov": KINDS,
    "is_pure_cov": KINDS,
    "is_classical_cov": KINDS,
    "fidelity": [
        call(MU, MIXED, MU[::-1], WARM),
        call(MU, MIXED / 2, 0 * MU, MIXED[::-1, ::-1] / 2, 1),
        call(MU, PURE, 0 * MU, WARM, view=lambda value: round(value.real, 6)),
        call(MU, PURE / 2, MU2, MIXED2, says="incompatible shapes"),
    ],
    "is_symplectic": SYMPLECTIC,
    "reduced_gaussian": [*REDUCTIONS, call(MU, MIXED, [4], says="larger than the number")],
    "Xmat": [call(2), call(0)],
    "Qmat": ARRAYS,
    "Covmat": [call(GRAM + 1j * A), call(np.eye(2), 1)],
    "Amat": [*ARRAYS, call(Z + 3 * np.eye(4), cov_is_qmat=True), call(-np.eye(2), says="Singular")],
    "complex_to_real_displacements": [call(MU), call(MU, 0.5)],
    "real_to_complex_displacements": [call(GAMMA), call(GAMMA, 0.5)],
    "photon_number_mean": [call(MU, MIXED, 1, 1), call(MU, MIXED, -1), call(MU, MIXED, 3, says="")],
    "photon_number_mean_vector": [call(MU, MIXED), call(MU, MIXED, 1)],
    "photon_number_covar": [call(MU, MIXED, 2, 0, 1), call(MU, MIXED, 1, 1, 1)],
    "photon_number_covmat": [call(MU, MIXED), call(MU, MIXED, 1)],
    "photon_number_expectation": [call(MU, MIXED, [0, 2], 1)],
    "photon_number_squared_expectation": [call(MU, MIXED, [0, 2], 1)],
    "photon_number_moment": [call(MU, MIXED, {0: 2, 2: 1}, 1)],
    "photon_number_cumulant": [call(MU, MIXED, [0, 2, 0], 1)],
    "normal_ordered_expectation": [call(MU2, MIXED2, [1, 0, 2, 1], 1)],
    "mean_clicks": ARRAYS,
    "variance_clicks": [*ARRAYS[:2], call(MIXED[ONE])],
    "s_ordered_expectation": [call(MU2, MIXED2, [1, 0, 2, 1], 1, -0.5)],
    "click_cumulant": [call(MU, MIXED, [0, 2], 1)],
    "pure_state_distribution": [call(PURE), call(PURE, 7), call(MIXED, says="not pure")],
    "total_photon_number_distribution": [
        *(call(n, 3, 0.6, eta) for n in (-1, 0, 1, 2, 17, 32) for eta in (0.01, 0.7, 1)),
        call(5, 2.5, -0.4, 0.3, -2),
        call(4, 3, np.array([0.2, 0.9]), 0.3, 1j),
    ],
    "characteristic_function": [
        *(call(3, 0.5, 0.8, 0.1, poly_corr=power) for power in (None, 0, 1, 2.5)),
        call(100, 1, 0.5, -0.01, poly_corr=2),
    ],
    "vonneumann_entropy": [call(MIXED), call(MIXED, 1), call(PURE / 2, says="not a valid")],
    "entanglement_entropy": [*PARTS, call(MIXED, says="not a pure")],
    "log_negativity": [*PARTS, call(MIXED, 0), call(WARM, 0)],
    "distinguishable_squeezers.sample": [call(0.8 * U, [0.3, 0.4, 0.5], 4, view=zeros)],
    "distinguishable_squeezers.number_means": [call(Z[::-1], MU2), call(Z, 0.5, says="")],
    "distinguishable_squeezers.number_cov": [call(Z[::-1], MU2)],
}
QUANTUM |= {
    "Means": QUANTUM["real_to_complex_displacements"],
    "Beta": QUANTUM["complex_to_real_displacements"],
    "total_photon_num_dist_pure_state": QUANTUM["pure_state_distribution"],
    "gen_Qmat_from_graph": SCALES,
    "find_scaling_adjacency_matrix": SCALES,
    "find_scaling_adjacency_matrix_torontonian": SCALES,
    "mean_number_of_clicks": ARRAYS,
    "variance_number_of_clicks": ARRAYS[:2],
}

NOT_SYMPLECTIC = [call(matrix, says="not symplectic") for matrix in (MIXED, SKEW, WIDE)]
ANGLES = [call(0.5, 0.3), call(-1, 4)]
GATES = ("displacement", "squeezing", "two_mode_squeezing", "beamsplitter", "mzgate")
FLAGS = [(first, second) for first in (False, True) for second in (False, True)]
CHANCES = (np.full(3, 0.3), np.full(3, 0.4), 0.8 * U)

MODULES = {
    "": TOP,
    "quantum": QUANTUM,
    "csamples": {
        "rescale_adjacency_matrix_thermal": [
            call(GRAM, 2, view=rebuilt),
            call(-K, 1, False, view=rebuilt),
            call(K, 1, says=""),
            call(SKEW + np.eye(3), 1, says=""),
            call(WIDE, -1, says=SQUARE),
        ],
        "rescale_adjacency_matrix": [call(GRAM, 2, 3, view=rebuilt), call(K, -1, 2, says="")],
        "generate_thermal_samples": [call(np.array([0.1, 0.2, 0.3]), np.eye(3), 2, view=zeros)],
    },
    "decompositions": {
        "williamson": [
            call(MIXED, view=sorted_diagonal(0)),
            call(np.eye(4)),
            call(np.diag([3.0, 2, 3, 2])),
            call(SKEW, says="not symmetric"),
            call(-np.eye(3), says="even number"),
        ],
        "symplectic_eigenvals": [call(MIXED, view=np.sort)],
        "blochmessiah": [call(S, view=sorted_diagonal(1)), call(np.eye(4)), *NOT_SYMPLECTIC],
        "takagi": [call(Z, view=rebuilt), call(Z, False, view=rebuilt)],
        "pre_iwasawa": [call(S), call(np.eye(2, dtype=int)), *NOT_SYMPLECTIC],
        "iwasawa": [call(S), call(np.eye(2)), *NOT_SYMPLECTIC],
    },
    "fock_gradients": {gate: [call(0.4, 0.7, 3)] for gate in GATES}
    | {f"grad_{g}": [call(getattr(fock_gradients, g)(0.4, 0.7, 3), 0.4, 0.7)] for g in GATES},
    "grouped_click_probabilities": {
        "grouped_click_probabilities": [call(*CHANCES, 20, 2, view=zeros)],
        "grouped_click_probabilities_squeezed": [call(*CHANCES[1:], 20, 2, view=zeros)],
    },
    "loop_hafnian_batch": {"loop_hafnian_batch": [call(Z, Z[0], [1, 0, 2], 3)]},
    "loop_hafnian_batch_gamma": {"loop_hafnian_batch_gamma": [call(Z, Z[:2], [1, 0, 2], 3)]},
    "random": {
        "randnc": [call(), call(2), call(2, 3)],
        "random_covariance": [call(3, 1, *flags) for flags in FLAGS],
        "random_symplectic": [call(size, *flags, 0.5) for size in (1, 3) for flags in FLAGS],
        "random_interferometer": [call(0), call(1), call(3), call(3, True), call(-1, says="")],
        "random_block_interferometer": [call(n, *flags) for n in (1, 2, 4, 5) for flags in FLAGS],
        "random_banded_interferometer": [
            *(call(5, width, *flags) for width in range(5) for flags in FLAGS),
            call(4, 4, says="bandwidth"),
        ],
    },
    "reference": {
        "T": [call(n) for n in (0, 1, 2, 7, 40)],
        "spm": [call(tuple(range(size))) for size in (0, 3, 4, 5)],
        "pmp": [call((5, 3, 3, 1)), call((0, 1, 2)), call(tuple(range(6)))],
        "rpmp": [
            call((0, 1)),
            call("abcd"),
            call(range(6)),
            call(range(8), view=sorted),
            call((), says=""),
        ],
        "rspm": [call((0, 1)), call("abcd"), call(tuple(range(6)))],
        "hafnian": [call(Z), call(S, True), call(K), call(A[:0, :0]), call(WIDE, says=SQUARE)],
        "mtl": [call(Z), call(S), call(S, True), call(Z[:2, :2], True)],
    },
    "samples": {
        "decompose_cov": [call(MIXED, view=lambda pair: (pair[0], pair[1] @ pair[1].T))],
        "generate_hafnian_sample": [call(np.eye(4), cutoff=2)],
        "hafnian_sample_state": [call(np.eye(4), 2), call(WIDE * np.nan, 1, says=SQUARE)],
        "hafnian_sample_graph": [call(K, 0.1, 2, view=zeros), call(WIDE, -1, says=SQUARE)],
        "generate_torontonian_sample": [call(np.eye(4), np.array([0, 50.0, 0, 0]), view=zeros)],
        "torontonian_sample_state": [call(np.eye(4), 2, view=np.int64), call(NAN, 1, says=NO_NAN)],
        "torontonian_sample_graph": [call(K, 0.1, 2, view=np.shape)],
        "hafnian_sample_classical_state": [call(WARM, 2, MU, view=zeros), call(PURE, 2, says="")],
        "torontonian_sample_classical_state": [call(np.eye(4), 2, np.array([0, 50.0, 0, 0]))],
        "photon_number_sampler": [call(np.array([[0, 0], [1.0, 0]]), 3)],
        "seed": [call(3, view=lambda _: np.random.rand())],
        "hafnian_sample_graph_rank_one": [call(MU2, 0.5, 3, view=zeros)],
    },
    "symplectic": {
        "expand": [
            call(MIXED2, [2, 0], 4),
            call(np.array([[1, 2], [3, 4]]), [0, 2], 3),
            call(Z[:2, :2], 1, 2),
            call(scipy.sparse.csr_array(A), [2, 0], 3, view=lambda S: (type(S), S.toarray())),
            call(scipy.sparse.csc_matrix(A[:2, :2]), [2, 0], 3, view=lambda S: S.toarray()),
            call(A, [0], 3, says=""),
            call(A, [0, 3], 3, says=""),
        ],
        "expand_vector": [call(1 + 2j, 1, 3), call(0.5, 0, 2, 1), call(0.5, 2, 2, says="")],
        "expand_passive": [
            call(U, [3, 0, 1], 5),
            call(WIDE, [9], 2, says="not square"),
            call(U, [9], 2, says="length of modes"),
            call(U, [0, 1, 9], 3, says=""),
        ],
        "reduced_state": [*REDUCTIONS, call(MU, MIXED, [2, 0, 1])],
        "vacuum_state": [call(2), call(1, 1, np.float32), call(1, 1, int), call(-1, says="")],
        "squeezing": [*ANGLES, call(0.5), call([1, -2]), call(MU1, MU2[:2], np.float32)],
        "two_mode_squeezing": ANGLES,
        "interferometer": [call(U), call(np.array([[1, 2]]))],
        "passive_transformation": [call(MU, MIXED, U[:2] / 2, 1), call(MU2, MIXED2, U, says="")],
        "loss": [call(MU, MIXED, 0.3, 1), call(MU, MIXED, 0.3, -1, 2, 1)],
        "mean_photon_number": [call(MU1, MIXED[ONE]), call(MU1, MIXED[ONE], 1)],
        "beam_splitter": [*ANGLES, call(0.5, 0.3, np.float32)],
        "rotation": [call(0.5), call(np.array([2.0]))],
        "sympmat": [call(0), call(1), call(3, int), call(1.0, says="")],
        "is_symplectic": SYMPLECTIC,
        "xxpp_to_xpxp": ORDERS,
        "xpxp_to_xxpp": ORDERS,
    },
}
CASES = {
    f"{module}.{name}".lstrip("."): calls
    for module, cases in MODULES.items()
    for name, calls in cases.items()
}


def mend_for_plain_python():
    """Three of The Walrus's steps work only when they are compiled."""
    from numba.cpython.unsafe import tuple as intrinsics

    intrinsics.tuple_setitem = lambda items, at, value: (*items[:at], value, *items[at + 1 :])
    from thewalrus import _hermite_multidimensional, _montrealer, charpoly

    traces = charpoly.powertrace
    for module in (charpoly, _montrealer):
        module.powertrace = lambda H, n: traces(H, n) if H.size else np.zeros(n, H.dtype)
    _hermite_multidimensional.range = lambda *limits: range(*map(int, limits))


if __name__ == "__main__":
    mend_for_plain_python()
    warnings.simplefilter("ignore")
    answers = {
        name: [case.answer(find("thewalrus", name)) for case in calls]
        for name, calls in CASES.items()
    }
    Path(sys.argv[1]).write_bytes(pickle.dumps(answers))
