"""The same for the helpers, moments and quick samplers, which take only ordinary arguments."""

import numpy as np
from odd_calls import calls, gate_parameters, limits

OF_SQUEEZERS = "number_cov number_means sample"
OF_COVARIANCE = """Amat Covmat Qmat find_classical_subsystem is_classical_cov is_pure_cov
    is_valid_cov mean_clicks variance_clicks vonneumann_entropy"""


@calls("decompositions.iwasawa", "decompositions.pre_iwasawa")
def _(d):
    return [d.symplectic(d.size(3))], {}


@calls("quantum.is_symplectic", "symplectic.is_symplectic")
def _(d):
    return [d.usually(d.symplectic(d.size(3)), d.matrix(3))], d.usually({}, {"atol": 0.01})


@calls(*[f"quantum.{name}" for name in OF_COVARIANCE.split()])
def _(d):
    _, cov, hbar = d.state(d.size(3))
    return [cov], {"hbar": hbar}


@calls("quantum.pure_state_distribution")
def _(d):
    return [d.disguised(d.covariance(d.size(3), pure=True))], d.some(cutoff=d.whole(d.size(9)))


@calls("quantum.entanglement_entropy", "quantum.log_negativity")
def _(d):
    _, cov, hbar = d.state(3, pure=True)
    part = d.pick({"split": d.whole(d.size(2, 0))}, {"modes_A": d.pick(1, [0, 2], (1,), range(2))})
    return [cov], {"hbar": hbar, **part}


@calls("quantum.photon_number_covmat")
def _(d):
    return list(d.state(d.size(3))), {}


@calls("quantum.tvd_cutoff_bounds")
def _(d):
    mean, cov, hbar = d.state(d.size(2))
    return [mean, cov, d.whole(d.size(3)), hbar], d.some(check_is_valid_cov=d.flag())


@calls("quantum.Xmat", "symplectic.sympmat")
def _(d):
    return [d.whole(d.size(3, 0))], {}


@calls("quantum.adj_scaling_torontonian")
def _(d):
    return [d.matrix(d.size(4, 2)), d.number(d.pick(0, 0.3, 1))], {}


@calls("quantum.characteristic_function")
def _(d):
    numbers = d.size(4), d.pick(0, 0.4, -0.3), d.pick(1, 0.6), d.pick(0, 0.1, -1, 0.2j)
    return [d.usually(x, np.array(x)[()]) for x in numbers], d.some(poly_corr=d.size(2, 0))


def table(d, modes):
    chances = abs(d.entries(*[d.size(3)] * modes))
    return chances / chances.sum()


@calls("quantum.update_probabilities_with_loss")
def _(d):
    modes = d.size(2)
    shares = [d.pick(0.0, 1.0, 0.3, 0.8) for _ in range(modes)]
    return [d.pick(shares, np.array(shares)), d.disguised(table(d, modes))], {}


@calls("quantum.update_probabilities_with_noise")
def _(d):
    modes = d.size(2)
    return [[d.disguised(table(d, 1)) for _ in range(modes)], d.disguised(table(d, modes))], {}


@calls("random.random_interferometer", "random.random_block_interferometer")
def _(d):
    return [d.whole(d.size(4))], d.some(real=d.flag())


@calls("random.random_banded_interferometer")
def _(d):
    return [d.size(4), d.size(3, 0)], d.some(real=d.flag(), top_one_init=d.flag())


@calls("random.random_covariance")
def _(d):
    return [d.whole(d.size(3))], d.some(hbar=d.number(1), pure=d.flag(), block_diag=d.flag())


@calls("random.random_symplectic")
def _(d):
    return [d.whole(d.size(3))], d.some(passive=d.flag(), block_diag=d.flag(), scale=d.number(0.5))


@calls("symplectic.interferometer")
def _(d):
    return [d.matrix(d.size(3), symmetric=False)], {}


@calls("symplectic.rotation")
def _(d):
    return [d.usually(gate_parameters(d)[0], d.vector(2))], d.some(dtype=d.pick(np.float32, float))


@calls("symplectic.beam_splitter")
def _(d):
    return gate_parameters(d), d.some(dtype=d.pick(np.float32, np.float64))


def network(d, rows, columns):
    matrix = d.entries(rows, columns, kinds="c" if d.is_tame else "fc")
    return d.disguised(0.9 * matrix / np.linalg.norm(matrix, 2))


@calls("mtl")
def _(d):
    return [d.tamed(d.matrix(2 * d.size(3)))], {}


@calls("lmtl")
def _(d):
    size = 2 * d.size(3)
    return [d.tamed(d.matrix(size)), d.tamed(d.vector(size))], {}


@calls("brs")
def _(d):
    size = d.size(4)
    return [network(d, d.size(3), size), d.tamed(d.matrix(size))], {}


@calls("ubrs")
def _(d):
    return [network(d, d.size(3), d.size(4))], {}


@calls("low_rank_hafnian")
def _(d):
    return [d.disguised(d.entries(d.size(4), d.size(2), kinds="fci"))], {}


def some_modes(d, modes):
    chosen = d.random.permutation(modes)[: d.size(modes)].tolist()
    return d.usually(chosen, tuple(chosen), np.array(chosen), set(chosen), [modes], [])


@calls(*[f"quantum.photon_number_{end}" for end in ("expectation", "squared_expectation")])
def _(d):
    mean, cov, hbar = d.state(2)
    return [mean, cov, some_modes(d, 2), hbar], {}


@calls("quantum.photon_number_cumulant", "quantum.click_cumulant")
def _(d):
    mean, cov, hbar = d.state(2)
    return [mean, cov, d.usually(some_modes(d, 2), [0, 0], [1, 0, 1]), hbar], {}


@calls("quantum.photon_number_moment")
def _(d):
    mean, cov, hbar = d.state(2)
    return [mean, cov, {mode: d.whole(d.size(2)) for mode in some_modes(d, 2)}, hbar], {}


@calls("quantum.normal_ordered_expectation")
def _(d):
    mean, cov, hbar = d.state(modes := d.size(2))
    return [mean, cov, d.counts(2 * modes), hbar], {}


@calls("quantum.s_ordered_expectation")
def _(d):
    mean, cov, hbar = d.state(modes := d.size(2))
    return [mean, cov, d.counts(2 * modes), hbar], d.some(s=d.pick(1, -1, 0.5, 2))


@calls("quantum.n_body_marginals")
def _(d):
    mean, cov, hbar = d.state(d.size(2))
    return [mean, cov, d.whole(d.size(2)), d.size(2), hbar], {}


@calls("grouped_click_probabilities.grouped_click_probabilities")
def _(d):
    photons = d.random.random(size := d.size(3))
    given = map(d.disguised, (photons, photons * d.pick(0, 1)))
    return [*given, network(d, size, size), 12, d.size(4)], {"seed": d.size(99)}


@calls("grouped_click_probabilities.grouped_click_probabilities_squeezed")
def _(d):
    squeezing = np.asarray(d.disguised(d.random.random(size := d.size(3))))
    return [squeezing, network(d, size, size), 12, d.size(4)], {"seed": d.size(99)}


@calls(*[f"quantum.distinguishable_squeezers.{name}" for name in OF_SQUEEZERS.split()])
def _(d):
    size = d.size(3)
    return [network(d, size, size), d.disguised(d.random.random(size) / 2)], {}


@calls("csamples.generate_thermal_samples")
def _(d):
    size = d.size(3)
    return [d.disguised(d.random.random(size) / 2), network(d, size, size)], d.some(num_samples=2)


@calls("samples.hafnian_sample_classical_state", "samples.torontonian_sample_classical_state")
def _(d):
    mean, cov, hbar = d.state(d.size(2))
    return [np.add(cov, np.eye(*np.shape(cov))), d.whole(d.size(3)), mean, hbar], {}


@calls("samples.hafnian_sample_graph_rank_one")
def _(d):
    return [d.vector(d.size(3), "fci"), d.number(d.pick(0, 0.5, 2))], d.some(samples=d.size(3, 0))


@calls("samples.photon_number_sampler")
def _(d):
    chances = d.disguised(table(d, d.size(2)) * d.pick(1, 0.5))
    return [chances, d.whole(d.size(4))], d.some(out_of_bounds=d.pick(False, None, -1, "none"))


@calls("samples.generate_hafnian_sample", "samples.generate_torontonian_sample")
def _(d):
    mean, cov, hbar = d.state(d.size(2))
    return [cov, mean, hbar], d.some(max_photons=limits(d).get("max_photons", 0))
