"""`python -m gbsfast.patched`, beside `python` itself."""

import os
import subprocess
import sys
import zipfile

import pytest

PROGRAM = """\
import atexit, pickle, sys

class Own: ...

def fail():
    raise KeyError("its own")

atexit.register(lambda: print(type(pickle.loads(pickle.dumps(Own())))))
main = sys.modules["__main__"]
print(__name__, __file__, __package__, __spec__ and __spec__.name, vars(main) is globals())
print(sys.argv, sys.path, "thewalrus" in sys.modules, __builtins__)
if "exit" in sys.argv:
    sys.exit(7)
if "fail" in sys.argv:
    fail()
if "interrupt" in sys.argv:
    raise KeyboardInterrupt
"""


def run(folder, *arguments):
    environment = os.environ | {"PYTHONUTF8": "1"}
    command = [sys.executable, *arguments]
    done = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, encoding="utf-8"
    )
    return done.returncode, done.stdout, done.stderr


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "tool").mkdir()
    for name in ("run.py", "__main__.py", "__init__.py"):
        (tmp_path / "tool" / name).write_text("" if "init" in name else PROGRAM, "utf-8")
    (tmp_path / "broken.py").write_text("1 +\n", "utf-8")
    with zipfile.ZipFile(tmp_path / "tool.zip", "w") as archive:
        archive.writestr("__main__.py", PROGRAM)
    return tmp_path


@pytest.mark.parametrize(
    "command",
    [
        "tool/run.py -m --help",
        "tool/run.py exit",
        "tool/run.py fail",
        "tool/run.py interrupt",
        "broken.py",
        "tool one",
        "tool.zip",
        "-m tool.run exit -h",
        "-m tool",
    ],
)
def test_a_program_runs_as_under_python(folder, command):
    arguments = [word.replace("/", os.sep) for word in command.split()]
    assert run(folder, "-m", "gbsfast.patched", *arguments) == run(folder, *arguments)


@pytest.mark.parametrize(
    ("command", "status", "words"),
    [("", 2, "usage"), ("none.py", 2, "can't open file"), ("-m no.ne", 1, "No module named no.ne")],
)
def test_a_missing_program(folder, command, status, words):
    found, _, message = run(folder, "-m", "gbsfast.patched", *command.split())
    assert (found, words in message, "Traceback" in message) == (status, True, False)


def test_the_patch_waits_for_the_import_and_reaches_spawned_workers(tmp_path):
    program = """\
import multiprocessing, os
os.environ["NUMBA_DISABLE_JIT"] = "1"
from thewalrus.samples import seed
import numba, numpy as np, thewalrus

def tiny(_):
    return round(float(thewalrus.hafnian(np.full((4, 4), 1e-9))) * 1e18)

if __name__ == "__main__":
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        print(tiny(0), *pool.map(tiny, [0]), numba.config.DISABLE_JIT)
"""
    (tmp_path / "client.py").write_text(program, "utf-8")
    assert run(tmp_path, "-m", "gbsfast.patched", "client.py")[:2] == (0, "3 3 1\n")
