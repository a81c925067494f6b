"""Makes up calls of the patched functions, with arguments that are odd but may well be valid."""

import gbsfast as gf
import numpy as np
import states

CALLS = {}


def calls(*names):
    def register(make):
        CALLS.update(dict.fromkeys(names, make))

    return register


@calls("hafnian")
def _(d):
    method = d.pick("glynn", "inclexcl", "recursive", "other")
    return [d.matrix(d.size(7, 0))], d.some(loop=d.flag(), method=method) | d.tolerances()


@calls("hafnian_banded")
def _(d):
    return [d.matrix(d.size(7, 0)), d.flag()], d.tolerances()


@calls("hafnian_sparse")
def _(d):
    size = d.size(7)
    rows = d.pick(set, frozenset, list)(np.flatnonzero(d.random.random(size) < 0.7).tolist())
    # The Walrus finds no entry in a `numpy.matrix`.
    return [np.asarray(d.matrix(size))], d.some(D=rows, loop=d.flag())


@calls("hafnian_repeated")
def _(d):
    size = d.size(4, 0)
    options = d.some(mu=d.vector(size, "fci"), loop=d.flag(), glynn=d.pick(True, False))
    return [d.matrix(size), d.counts(size)], options | d.tolerances()


@calls("loop_hafnian")
def _(d):
    size = d.size(4, 0)
    return [d.matrix(size)], d.some(D=d.vector(size, "fci"), reps=d.counts(size))


@calls("perm")
def _(d):
    method = d.pick("bbfg", "ryser", "glynn", "other")
    return [d.matrix(d.size(6, 0), symmetric=False)], d.some(method=method)


@calls("permanent_repeated")
def _(d):
    size = d.size(3, 0)
    matrix, counts = d.matrix(size, symmetric=False), d.counts(size)
    return [matrix, list(counts) if d.has_fault else counts], {}


@calls("reduction")
def _(d):
    size = d.size(4, 0)
    return [d.pick(d.matrix(size), d.vector(size)), d.counts(d.usually(size, 1))], {}


def click_matrix(d, modes):
    matrix = states.click_matrix(states.squeezed(d.random.uniform(0, 1, modes), 0, 0.7))
    if d.is_tame:
        return matrix
    matrix = d.usually(matrix, matrix.real, 0 * matrix, d.matrix(2 * modes))
    return d.disguised(np.array(matrix) / d.pick(1, 20))


@calls("tor")
def _(d):
    return [click_matrix(d, d.size(3))], {} if d.is_tame else d.some(recursive=d.flag())


@calls("ltor")
def _(d):
    modes = d.size(3)
    half = d.entries(modes, kinds="c") / 2
    gamma = d.disguised(np.r_[half, half.conj()]) if d.is_tame or d.flag() else d.vector(2 * modes)
    return [np.asarray(click_matrix(d, modes)), gamma], {} if d.is_tame else d.some(
        recursive=d.flag()
    )


@calls("threshold_detection_prob")
def _(d):
    modes = d.size(3)
    if d.is_tame:
        mean, pattern = d.entries(2 * modes, kinds="f"), d.random.integers(2, size=modes)
        return [mean * d.pick(0, 1), states.squeezed([0.4] * modes), pattern], {}
    mean, cov, hbar = d.state(modes)
    return [mean, cov, d.counts(modes, d.usually(1, 2)), hbar], {}


def shapes(d):
    return d.some(renorm=d.flag(), make_tensor=d.flag()) | d.tolerances()


def first_entry(d):
    return d.some(C=d.number(d.pick(1, 2, 0.5)) if d.flag() else 1j)


def without_integer_roots(arguments, options):
    """The Walrus would round them down."""
    is_whole = np.asarray(arguments[0]).dtype.kind == "i"
    return arguments, options | ({"renorm": False} if is_whole else {})


@calls("hermite_multidimensional")
def _(d):
    size = d.size(2)
    options = d.some(y=d.vector(size, "fci"), modified=d.flag()) | first_entry(d) | shapes(d)
    return without_integer_roots([d.matrix(size), d.cutoffs(size)], options)


@calls("hafnian_batched")
def _(d):
    size = d.size(2)
    options = d.some(mu=d.vector(size, "fci")) | shapes(d)
    return without_integer_roots([d.matrix(size), d.cutoffs(size)], options)


@calls("interferometer")
def _(d):
    size = d.usually(2, 3, 4)
    return without_integer_roots([d.matrix(size), d.cutoffs(size)], first_entry(d) | shapes(d))


@calls("grad_hermite_multidimensional")
def _(d):
    size = d.size(2)
    matrix, vector = d.entries(size, size, kinds="fci"), d.entries(size, kinds="fci")
    matrix, options = matrix + matrix.T, {"renorm": d.flag()} | first_entry(d)
    if d.is_tame:
        matrix, vector, options = matrix + 0j, vector + 0j, {"renorm": d.pick(True, False)}
    tensor = gf.hermite_multidimensional(matrix, d.size(3), vector, modified=True, **options)
    options |= {} if d.is_tame else d.some(dtype=d.pick(complex, np.complex64, float))
    return [*map(d.disguised, (tensor, matrix, vector))], options


def batch(d, size, loops):
    counts, most = d.tamed(d.counts(size - 1), int), d.size(4)
    return [
        d.tamed(d.matrix(size)),
        d.tamed(loops),
        counts,
        most if d.is_tame else d.whole(most),
    ], {}


@calls("loop_hafnian_batch.loop_hafnian_batch")
def _(d):
    size = d.size(3)
    return batch(d, size, d.vector(size))


@calls("loop_hafnian_batch_gamma.loop_hafnian_batch_gamma")
def _(d):
    size = d.size(3)
    return batch(d, size, d.disguised(d.entries(d.size(3, 0), size)))


@calls("decompositions.takagi")
def _(d):
    # The Walrus's factor of a complex diagonal matrix is wrong.
    matrix = d.matrix(d.size(4))
    return [np.real(matrix) if not np.triu(matrix, 1).any() else matrix], d.some(svd_order=d.flag())


@calls("decompositions.blochmessiah")
def _(d):
    return [d.symplectic(d.size(3))], {}


GATES = ("displacement", "squeezing", "beamsplitter", "mzgate", "two_mode_squeezing")


def gate_parameters(d):
    usual = d.random.normal(size=2).tolist()
    return usual if d.is_tame else [d.usually(d.number(x), 0, 1, x + 0.1j, np.nan) for x in usual]


@calls(*[f"fock_gradients.{gate}" for gate in GATES])
def _(d):
    if d.is_tame:
        return [*gate_parameters(d), d.size(4)], {}
    dtype = d.pick(np.complex64, complex, np.dtype(complex), np.float64)
    return [*gate_parameters(d), d.whole(d.size(4, 0))], d.some(dtype=dtype)


for gate in ("displacement", "squeezing", "two_mode_squeezing"):

    @calls(f"fock_gradients.grad_{gate}")
    def _(d, gate=gate):
        parameters = gate_parameters(d)
        tensor = getattr(gf.fock_gradients, gate)(*np.nan_to_num(np.real(parameters)), d.size(3))
        if not d.is_tame:
            tensor = d.usually(d.disguised(tensor), tensor.real, tensor[..., 1:], tensor[1:])
        return [tensor, *parameters], {}


@calls("quantum.pure_state_amplitude")
def _(d):
    modes = d.size(3)
    mean, cov, hbar = d.state(modes, pure=True)
    options = d.some(include_prefactor=d.flag(), check_purity=d.flag())
    return [mean, cov, d.counts(modes)], {"hbar": hbar, **options}


@calls("quantum.state_vector")
def _(d):
    modes = d.size(2)
    mean, cov, hbar = d.state(modes, pure=True)
    options = d.some(normalize=d.flag(), check_purity=d.flag())
    options |= d.usually({}, {"choi_r": 0.7} if modes == 2 else {}, {"unknown": 1})
    return [mean, cov, d.herald(modes)], {"cutoff": d.cutoffs(modes), "hbar": hbar, **options}


@calls("quantum.density_matrix_element")
def _(d):
    modes = d.size(2)
    # The Walrus joins the two patterns with `+`, which would add arrays up.
    (mean, cov, hbar), rows = d.state(modes), list(d.counts(modes))
    options = d.some(include_prefactor=d.flag())
    return [mean, cov, rows, d.pick(rows, list(d.counts(modes)))], {"hbar": hbar, **options}


@calls("quantum.density_matrix")
def _(d):
    modes = d.size(2)
    mean, cov, hbar = d.state(modes)
    return [mean, cov, d.herald(modes), d.flag(), d.cutoffs(modes, 2), hbar], {}


@calls("quantum.probabilities")
def _(d):
    modes = d.size(2)
    mean, cov, hbar = d.state(modes)
    return [mean, cov, d.cutoffs(modes)], {"hbar": hbar} | d.tolerances()


@calls("quantum.fock_tensor")
def _(d):
    modes = d.size(2)
    options = d.some(choi_r=0.6, check_symplectic=d.flag(), sf_order=d.flag()) | d.tolerances()
    return [d.symplectic(modes), d.vector(modes, "fci"), d.cutoffs(2 * modes, 2)], options


def limits(d):
    return d.some(max_photons=d.pick(np.inf, 3, 2.5, np.int64(4)), parallel=d.rarely())


def shots(d):
    return d.usually(d.whole(3), 1e1, 1.5)


@calls("samples.hafnian_sample_state")
def _(d):
    mean, cov, hbar = d.state(d.size(2))
    return [cov, shots(d), mean, hbar], d.some(cutoff=d.size(4)) | limits(d)


@calls("samples.torontonian_sample_state")
def _(d):
    mean, cov, hbar = d.state(d.size(2))
    return [cov, shots(d), mean, hbar], d.some(fanout=3) | limits(d)


@calls("samples.hafnian_sample_graph", "samples.torontonian_sample_graph")
def _(d):
    return [d.matrix(d.size(3)), d.number(d.pick(0, 0.5, 1))], d.some(samples=shots(d)) | limits(d)
