import signal

import pytest
from gbsfast import _core
from gbsfast.cli import main
from hypothesis import HealthCheck, settings
from systems import cli_runner

# A shell's background job ignores Ctrl-C, and passes that on unless it sets a handler.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.register_profile("long", settings.get_profile("quick"), max_examples=2000)
settings.load_profile("quick")


@pytest.fixture(params=_core.simd_levels())
def every_simd_level(request, monkeypatch):
    monkeypatch.setenv("GBSFAST_SIMD", request.param)
    assert _core.simd_level() == request.param


@pytest.fixture
def cli():
    def run(*arguments, stdin=None):
        return cli_runner().invoke(main, list(map(str, arguments)), stdin, catch_exceptions=False)

    return run


@pytest.fixture
def save(tmp_path):
    def write(content, name="graph.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
