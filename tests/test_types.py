"""What a user's type checker sees."""

import inspect
import subprocess
import sys

import gbsfast as gf
from systems import needs_typed_scalars

HEAD = """
from typing import Any
import gbsfast as gf, networkx as nx, numpy as np
from numpy.typing import NDArray
from typing_extensions import assert_type

Array = NDArray[Any]
Reals = NDArray[np.float64]
real: NDArray[np.float64] = np.eye(4)
whole: NDArray[np.int64] = np.eye(4, dtype=np.int64)
yes_no: NDArray[np.bool_] = real > 0
wave: NDArray[np.complex128] = np.eye(4, dtype=np.complex128)
stack = np.ones((3, 4, 4))
unknown: Any = None
"""
TYPES = {
    "gf.hafnian(real)": "float",
    "gf.hafnian(whole, loop=True)": "int",
    "gf.hafnian(yes_no)": "int",
    "gf.hafnian(wave, method='dense', threads=1)": "complex",
    "gf.hafnian(stack)": "Array",
    "gf.hafnian([[0, 1], [1, 0]])": "int",
    "gf.hafnian([[0, 0.5], [0.5, 0]])": "float",
    "gf.hafnian([[0, 1j], [1j, 0]])": "complex",
    "gf.hafnian(real, return_error=True)": "tuple[float, float]",
    "gf.hafnian(whole, return_error=True)": "tuple[int, float]",
    "gf.hafnian(stack, return_error=True)": "tuple[Array, Reals]",
    "gf.hafnian(whole, approx=True, return_error=True)": "tuple[Any, Any]",
    "gf.hafnian(unknown)": "Any",
    "gf.hafnian_banded(wave)": "complex",
    "gf.hafnian_sparse(whole, {0, 1})": "int",
    "gf.hafnian_grad(real, return_error=True)": "tuple[Array, Reals]",
    "gf.loop_hafnian(whole)": "int",
    "gf.loop_hafnian(whole, [0.5] * 4)": "float",
    "gf.hafnian_repeated(wave, [2] * 4)": "complex",
    "gf.hafnian_repeated(real, [2] * 4, [1j] * 4, True)": "complex",
    "gf.perm(wave)": "complex",
    "gf.perm([real, real])": "Array",
    "gf.perm(yes_no, 'ryser', return_error=True)": "tuple[int, float]",
    "gf.permanent_repeated(real, [1] * 4, columns=[1] * 4)": "float",
    "gf.tor(whole)": "float",
    "gf.tor(wave, return_error=True)": "tuple[complex, float]",
    "gf.ltor(real, [1j] * 4)": "complex",
    "gf.photon_probability(real, [0, 1], hbar=1)": "float",
    "gf.click_probability(real, [[0, 1]], return_error=True)": "tuple[Reals, Reals]",
    "gf.threshold_detection_prob(None, real, (0, 1))": "float",
    "gf.count_perfect_matchings('graph.edges')": "int",
    "gf.count_perfect_matchings(wave)": "complex",
    "gf.count_perfect_matchings(wave, weight=False)": "int",
}
MISTAKES = ["gf.perm(real, precision='quad')", "gf.tor(real, thread=1)", "gf.hafnian(wave) > 0"]
OVERLOADED = {call[3:].partition("(")[0] for call in TYPES}


def with_every_option(name):
    parameters = inspect.signature(getattr(gf, name)).parameters.values()
    given = [f"{p.name}=unknown" for p in parameters if p.kind != p.VAR_KEYWORD]
    return f"gf.{name}({', '.join(given)})"


@needs_typed_scalars
def test_results_follow_their_input(tmp_path):
    right = [f"assert_type({call}, {kind})" for call, kind in TYPES.items()]
    lines = [*HEAD.splitlines(), *right, *map(with_every_option, OVERLOADED), *MISTAKES]
    (tmp_path / "program.py").write_text("\n".join(lines))
    command = [sys.executable, "-m", "mypy", "--ignore-missing-imports", "program.py"]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    errors = [
        line
        for line in report.splitlines()
        if line.startswith("program.py") and "error" in line.split(": ")[1]
    ]
    assert {lines[int(error.split(":")[1]) - 1] for error in errors} == set(MISTAKES), report
