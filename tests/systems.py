"""What only some systems have, and stand-ins for what others do differently."""

import inspect
import sys

import numpy as np
import pytest
import scipy
from click.testing import CliRunner

needs_proc = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
needs_signals = pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")


def cli_runner(charset="utf-8"):
    """It keeps standard error apart, which click 8.1 does on request only."""
    apart = {"mix_stderr": False} if "mix_stderr" in inspect.signature(CliRunner).parameters else {}
    return CliRunner(charset, **apart)


class NumpyOnWindows:
    """Before NumPy 2, Python's integers become 32-bit ones there, if they fit."""

    def __getattr__(self, name):
        # The place of `dtype`, and the argument that gives the type otherwise.
        makers = {"arange": (3, 0), "array": (1, 0), "asarray": (1, 0), "full": (2, 1)}
        makers |= dict.fromkeys(("zeros", "ones", "empty"), (1, 0))
        if name not in makers:
            return getattr(np, name)

        def make(*arguments, **options):
            made, (place, source) = getattr(np, name)(*arguments, **options), makers[name]
            dtype = arguments[place] if len(arguments) > place else options.get("dtype")
            is_long = dtype is int or (dtype is None and _is_python(arguments[source]))
            if is_long and made.dtype == np.int64:
                narrow = made.astype(np.int32)
                return narrow if name == "empty" or np.array_equal(narrow, made) else made
            return made

        return make


def _is_python(value):
    if isinstance(value, (list, tuple)):
        return all(map(_is_python, value))
    return isinstance(value, (int, range))


HAS_OLD_SCIPY = np.lib.NumpyVersion(scipy.__version__) < "1.15.0"
needs_typed_scalars = pytest.mark.skipif(
    np.lib.NumpyVersion(np.__version__) < "2.2.0",
    reason="NumPy's stubs do not tell which Python number a scalar is",
)
