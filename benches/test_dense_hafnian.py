"""The dense hafnian of Gaussian random matrices, and the time to import."""

import subprocess
import sys

import gbsfast as gf
import pytest
import thewalrus
from twins import gaussian


@pytest.mark.parametrize("size", [*range(10, 31, 2), 34, 38, 42])
@pytest.mark.parametrize("kind", ["real", "complex"])
def test_hafnian(race, kind, size):
    matrix = gaussian(size, dtype=float if kind == "real" else complex)

    def peer():
        return thewalrus.hafnian(matrix, method="recursive")

    rounds = 5 if size < 42 else 3
    ours, theirs = race(f"{kind}, n = {size}", lambda: gf.hafnian(matrix), peer, None, rounds)
    assert ours == pytest.approx(theirs, rel=1e-7)


def test_import(race):
    def importing(module):
        return lambda: subprocess.run([sys.executable, "-c", f"import {module}"]).returncode

    assert race("import", importing("gbsfast"), importing("numpy"), 1 / 1.3, rounds=21) == (0, 0)
