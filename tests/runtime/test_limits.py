"""The limits of docs/limits.md."""

import gbsfast as gf
import numpy as np
import pytest
from children import run_python
from systems import needs_proc
from twins import gaussian

CAP = """
import resource, networkx as nx, scipy.sparse
from gbsfast import decompositions, samples
def cap(spare):
    used = next(int(line.split()[1]) for line in open("/proc/self/status") if "VmSize" in line)
    resource.setrlimit(resource.RLIMIT_AS, (1024 * used + spare, resource.RLIM_INFINITY))
def wide(*shape):
    return np.broadcast_to(1.0, shape)
# BLAS takes its own memory on first use.
gaussian(600) @ gaussian(600), gf.encode(nx.path_graph(4))
"""

# Each call, and what its refusal names.
HOPELESS = {
    "gf.hafnian(gaussian(98), max_seconds=np.inf)": "out of reach",
    "gf.hafnian(gaussian(90))": "max_seconds",
    "gf.hafnian(wide(10_002, 10_002))": "10,000",
    "gf.hafnian(wide(10**9, 8, 8))": "memory",
    "gf.hafnian(np.zeros((10**9, 0, 0)))": "memory",
    "gf.hafnian(np.ones((3000, 3000), int))": "memory",
    "gf.hafnian([[0, 2**7_000_000], [2**7_000_000, 0]], method='dense')": "bits",
    "gf.hafnian_grad(np.pad(gaussian(199), (0, 1)))": "reach",
    "gf.hafnian_repeated([[1]], [10_002])": "10000",
    "gf.reduction([[1]], [10**9])": "memory",
    "gf.perm(gaussian(61), max_seconds=np.inf)": "out of reach",
    "gf.permanent_repeated(gaussian(2), [5000, 5000])": "memory",
    "gf.tor(gaussian(122) / 100, max_seconds=np.inf)": "out of reach",
    "gf.photon_probability(np.eye(4), wide(10**10, 2))": "memory",
    "gf.click_probability(np.eye(3000), [0] * 1500)": "memory",
    "samples.hafnian_sample_state(np.eye(4), 10**12)": "memory",
    "samples.hafnian_sample_graph(np.eye(2000), 1)": "memory",
    "decompositions.williamson(np.eye(2500))": "memory",
    "decompositions.clements(np.eye(2001))": "2,000",
    "gf.count_perfect_matchings(scipy.sparse.coo_array((10**6 + 2, 10**6 + 2)))": "1,000,000",
    "gf.count_perfect_matchings(gaussian(3000) > 0)": "memory",
    "gf.count_perfect_matchings(nx.hypercube_graph(8))": "estimate_perfect_matchings",
    "gf.estimate_perfect_matchings(gaussian(20) > 0, samples=10**13)": "max_seconds",
    "gf.encode(nx.cycle_graph(5000))": "memory",
    "gf.encode(nx.cycle_graph(10_002))": "10,000",
    "gf.extend_complete(10**5, 10**5)": "1,000,000,000",
    "gf.extend_complete(1000, 10).covariance()": "memory",
}


@needs_proc
def test_hopeless_work_is_refused_under_a_memory_cap():
    code = f"""
cap(600_000_000)
for call in {list(HOPELESS)}:
    try:
        eval(call)
        print("accepted")
    except gf.TooLargeError as error:
        print(error)
"""
    for (call, cause), line in zip(
        HOPELESS.items(), run_python(CAP + code).splitlines(), strict=True
    ):
        assert cause in line, call


@needs_proc
@pytest.mark.parametrize(
    ("setup", "call"),
    [
        ("x = np.ones((1200, 1200), int)", "gf.hafnian(x)"),
        ("x = np.ones((600_000, 2, 2))", "gf.perm(x)"),
        ("x = np.eye(900) + gaussian(900) / 999", "decompositions.williamson(x)"),
        ("x = np.eye(700) * 1.001", "samples.hafnian_sample_state(x, 1)"),
        ("x = nx.grid_graph([4, 5, 6])", "gf.count_perfect_matchings(x)"),
    ],
)
def test_work_that_is_accepted_fits(setup, call):
    """The cap rises in small steps, so the first that is accepted is a tight one."""
    code = f"""
{setup}
for spare in range(150, 1000, 5):
    cap(spare * 10**6)
    try:
        {call}
        print("done")
        break
    except (gf.TooLargeError, MemoryError):
        pass
"""
    assert run_python(CAP + code) == "done\n"


def test_the_gradient_of_a_matrix_far_from_any_matching_is_zero():
    assert not gf.hafnian_grad(gaussian(301)).any()
    assert not gf.hafnian_grad(np.zeros((300, 300), int), loop=True).any()


def test_the_time_limit_is_for_all_minors_of_a_gradient():
    matrix = gaussian(64)
    matrix[0] = matrix[:, 0] = 0
    with pytest.raises(gf.TooLargeError):
        gf.hafnian_grad(matrix, max_seconds=200)
