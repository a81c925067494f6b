"""What is installed."""

from pathlib import Path

from ... import _core


def version() -> str:
    """Return the version of gbsfast."""
    return _core.VERSION


def about() -> None:
    """Print the versions of gbsfast and of what it runs on, for a bug report."""
    import platform

    import numpy
    import scipy

    facts = {
        "gbsfast": version(),
        "Installed in": Path(_core.__file__).parent,
        "Python": platform.python_version(),
        "NumPy": numpy.__version__,
        "SciPy": scipy.__version__,
        "Platform": platform.platform(),
        "Vector unit": _core.simd_level(),
        "Threads": _core.thread_count(),
    }
    print("\n".join(f"{name + ':':14}{value}" for name, value in facts.items()))
