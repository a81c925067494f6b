"""Every patched function beside its original, from its smallest size up.

It runs with any version of The Walrus. Arguments pick functions by parts of their names.
"""

import sys
import warnings
from functools import partial
from importlib import import_module
from pathlib import Path

import gbsfast as gf
import numpy as np
import thewalrus
from gbsfast._walrus.patching.routes import routes
from gbsfast.random import random_symplectic
from turns import both_ways, gap, readable

sys.path.append(str(Path(__file__).parent.parent / "tests"))

import states
import test_walrus_kernels as kernels
from test_walrus_kernels import gaussian, light, network


def symmetric(size):
    matrix = gaussian(size, size) / (size or 1)
    return matrix + matrix.T


def band(size):
    return np.triu(np.tril(size * symmetric(size) / 2, 2), -2)


def pure(modes):
    return light(modes)[0], states.squeezed([0.5] * modes)


def clicks(modes):
    return states.click_matrix(light(modes)[1])


def gate(modes):
    return random_symplectic(modes, scale=0.3, seed=0)


def graph(size):
    return 1 - np.eye(size)


def table(modes):
    return np.full([4] * modes, 0.25**modes)


def hermite(size):
    matrix, vector = symmetric(2), gaussian(2)
    return gf.hermite_multidimensional(matrix, size, vector, 1, True, True, True), matrix, vector


MODES, CUTOFFS, GATES = (1, 2, 8, 50), (1, 2, 4, 10, 40), (1, 2, 3, 5, 10, 20)
# The arguments for a size, and the sizes.
SIZED = {
    "hafnian": (lambda n: [symmetric(n)], (0, 1, 2, 4, 6, 12, 20)),
    "hafnian_banded": (lambda n: [band(n)], (1, 2, 4, 12, 40)),
    "hafnian_sparse": (lambda n: [band(n)], (1, 2, 4, 12, 24)),
    "hafnian_repeated": (lambda n: [symmetric(n), [2] * n], (0, 1, 2, 4, 10)),
    "loop_hafnian": (lambda n: [symmetric(n)], (0, 1, 2, 4, 12, 20)),
    "perm": (lambda n: [gaussian(n, n)], (0, 1, 2, 3, 4, 8, 16)),
    "permanent_repeated": (lambda n: [gaussian(n, n), [2] * n], (1, 2, 6)),
    "reduction": (lambda n: [symmetric(n), [2] * n], (1, 4, 24, 200, 400)),
    "tor": (lambda n: [clicks(n)], (1, 2, 4, 12)),
    "ltor": (lambda n: [clicks(n), np.full(2 * n, 0.1 + 0j)], (1, 2, 4, 12)),
    "threshold_detection_prob": (lambda n: [*light(n), np.arange(1, n + 1) % 2], (1, 2, 4, 16)),
    "hermite_multidimensional": (lambda n: [symmetric(2), n, gaussian(2), 1, True], CUTOFFS),
    "grad_hermite_multidimensional": (hermite, CUTOFFS),
    "hafnian_batched": (lambda n: [symmetric(2), n], CUTOFFS),
    "interferometer": (lambda n: [np.kron(graph(2), symmetric(2)), n], (1, 2, 4, 12)),
    "loop_hafnian_batch": (
        lambda n: [symmetric(n), gaussian(n), np.ones(n - 1, int), 2],
        (1, 2, 4, 8, 14),
    ),
    "loop_hafnian_batch_gamma": (
        lambda n: [symmetric(n), gaussian(n, n), np.ones(n - 1, int), 2],
        (1, 2, 4, 8, 14),
    ),
    "takagi": (lambda n: [symmetric(n)], MODES),
    "pure_state_amplitude": (lambda n: [*pure(n), [1] * n], (1, 2, 16)),
    "density_matrix_element": (lambda n: [*light(n), [1] * n, [1] * (n - 1) + [0]], (1, 2, 8)),
    "state_vector": (lambda n: [*pure(2), None, False, n], CUTOFFS),
    "density_matrix": (lambda n: [*light(1), None, False, n], CUTOFFS),
    "probabilities": (lambda n: [*light(1), n], (1, 2, 10)),
    "fock_tensor": (lambda n: [gate(1), gaussian(1), n], CUTOFFS),
    "tvd_cutoff_bounds": (lambda n: [*light(n), 3], (1, 2, 8)),
    "update_probabilities_with_loss": (lambda n: [[0.5] * n, table(n)], (1, 2, 7)),
    "update_probabilities_with_noise": (lambda n: [[table(1)] * n, table(n)], (1, 2, 5)),
    "photon_number_covmat": (light, MODES),
    "adj_scaling_torontonian": (lambda n: [graph(n), 1], (2, 8, 30)),
    "characteristic_function": (lambda n: [n, 0.5, 0.8, 0.1], (1, 20)),
    "random_banded_interferometer": (lambda n: [n, n // 3], (2, 8, 30)),
    "rotation": (lambda _: [0.3], (1,)),
    "beam_splitter": (lambda _: [0.3, 0.2], (1,)),
    "symplectic.interferometer": (lambda n: [network(n)], MODES),
}
for names, arguments, sizes in [
    ("blochmessiah iwasawa pre_iwasawa is_symplectic", lambda n: [gate(n)], MODES),
    ("Amat Covmat Qmat find_classical_subsystem", lambda n: light(n)[1:], MODES),
    ("mean_clicks variance_clicks vonneumann_entropy", lambda n: light(n)[1:], MODES),
    ("is_classical_cov is_pure_cov is_valid_cov", lambda n: pure(n)[1:], MODES),
    ("pure_state_distribution", lambda n: pure(n)[1:], MODES),
    ("entanglement_entropy log_negativity", lambda n: [pure(n)[1], 0], MODES[1:]),
    ("Xmat sympmat random_covariance random_symplectic", lambda n: [n], MODES),
    ("random_interferometer random_block_interferometer", lambda n: [n], MODES),
    ("number_cov number_means", lambda n: [network(n), np.full(n, 0.5)], MODES),
    ("hafnian_sample_state torontonian_sample_state", lambda n: [pure(n)[1], 1], (1, 2, 8)),
    ("hafnian_sample_graph torontonian_sample_graph", lambda n: [graph(n), 0.5], (2, 8)),
]:
    SIZED |= dict.fromkeys(names.split(), (arguments, sizes))
for name in ("displacement", "squeezing", "beamsplitter", "mzgate", "two_mode_squeezing"):
    # Numba's dispatch is quickest with an instance of dtype.
    SIZED[name] = lambda n: [0.3, 0.2, n, np.dtype(complex)], GATES
    SIZED[f"grad_{name}"] = (
        lambda n, name=name: [getattr(gf.fock_gradients, name)(0.3, 0.2, n), 0.3, 0.2],
        GATES,
    )
# The kernels' own benchmark has the large sizes.
for name, (_, arguments, _, sizes) in (kernels.VALUES | kernels.SAMPLES).items():
    SIZED[name] = lambda size, arguments=arguments: arguments(*size), sizes[:-1]


def cases(wanted):
    for module, adapter, _ in routes():
        name = f"{module}.{adapter.__name__}"[1:]
        arguments, sizes = SIZED.get(name) or SIZED[adapter.__name__]
        try:
            function = getattr(import_module(f"thewalrus{module}"), adapter.__name__)
        except (AttributeError, ImportError):
            continue
        if not wanted or any(word in name for word in wanted):
            yield name, {size: partial(function, *arguments(size)) for size in sizes}


def main(*wanted):
    warnings.simplefilter("ignore")
    print(f"The Walrus {thewalrus.__version__}")
    print("| function | smallest size, patched | unpatched | ratio by size |\n|---|---|---|---|")
    ratios = {}
    for name, jobs in cases(wanted):
        rows = {size: both_ways(job, rounds=5, window=0.002) for size, job in jobs.items()}
        if not any(word in name for word in ("sample", "random", "takagi", "blochmessiah")):
            assert all(gap(*row[3:]) < 1e-6 for row in rows.values()), name
        ratios |= {(name, size): row[2] for size, row in rows.items()}
        times = " | ".join(map(readable, next(iter(rows.values()))[:2]))
        by_size = ", ".join(f"{size}: {row[2]:.3g}" for size, row in rows.items())
        print(f"| `{name}` | {times} | {by_size} |", flush=True)
    least = min(ratios, key=ratios.get)
    print(f"The least of {len(ratios)} ratios is {ratios[least]:.3g}, for {least}.")


if __name__ == "__main__":
    main(*sys.argv[1:])
