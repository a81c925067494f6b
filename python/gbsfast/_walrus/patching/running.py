"""Runs a script or a module as `python` would, with The Walrus patched once it is imported."""

from __future__ import annotations

import builtins
import multiprocessing
import os
import pkgutil
import sys
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, NoReturn

_USAGE = """\
usage: python -m gbsfast.patched SCRIPT [ARGUMENTS]
       python -m gbsfast.patched -m MODULE [ARGUMENTS]

Runs an unchanged program, in which The Walrus uses gbsfast.
"""


def main() -> None:
    arguments = sys.argv[1:]
    if arguments[:1] in (["-h"], ["--help"]):
        sys.stdout.write(_USAGE)
        return
    if arguments in ([], ["-m"]) or (arguments[0].startswith("-") and arguments[0] != "-m"):
        _fail(_USAGE, 2)
    patch_on_import()
    # A spawned process unpickles a copy of its parent's settings.
    getattr(multiprocessing.current_process(), "_config", {})["gbsfast"] = _Heirloom()
    try:
        module, code = _module(*arguments[1:]) if arguments[0] == "-m" else _script(*arguments)
        vars(module)["__builtins__"] = builtins
        sys.modules["__main__"] = module
        exec(code, vars(module))
    except SystemExit:
        raise
    except BaseException as error:
        _report_without_our_frames(error)
        raise


def patch_on_import() -> None:
    """The program may set up its path or Numba's variables first, so the patch waits for it."""
    if "thewalrus" in sys.modules:
        _patch()
    else:
        sys.meta_path.insert(0, _Finder())


def _patch() -> None:
    from .switch import patch_thewalrus

    patch_thewalrus()


class _Heirloom:
    def __reduce__(self) -> tuple[Any, ...]:
        return _inherit, ()


def _inherit() -> _Heirloom:
    patch_on_import()
    return _Heirloom()


class _Finder:
    """Finds The Walrus as the other finders would, and patches it after its import."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        if name != "thewalrus":
            return None
        others = (finder for finder in sys.meta_path if not isinstance(finder, _Finder))
        spec = next(filter(None, (each.find_spec(name, path, target) for each in others)), None)
        if spec is not None and spec.loader is not None:
            loader: Any = _Loader(spec.loader)
            spec.loader = loader
        return spec


class _Loader:
    def __init__(self, loader: Any) -> None:
        self._loader = loader

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: Any) -> None:
        module.__loader__ = module.__spec__.loader = self._loader
        self._loader.exec_module(module)
        _patch()


def _script(path: str, *arguments: str) -> tuple[ModuleType, CodeType]:
    sys.argv[:] = [path, *arguments]
    location = str(Path(path).absolute())
    if (folder := pkgutil.get_importer(location)) is not None:
        # A folder or an archive.
        sys.path[: int(_has_folder_first())] = [location]
        return _loaded(folder.find_spec("__main__"), f"can't find '__main__' module in {path!r}")
    try:
        source = Path(path).read_bytes()
    except OSError as error:
        _fail(f"gbsfast.patched: can't open file {path!r}: {error.strerror}\n", 2)
    if _has_folder_first():
        sys.path[0] = str(Path(os.path.realpath(path)).parent)
    module, loader = ModuleType("__main__"), SourceFileLoader("__main__", location)
    vars(module).update(__file__=location, __cached__=None, __loader__=loader)
    return module, compile(source, location, "exec", dont_inherit=True)


def _module(name: str, *arguments: str) -> tuple[ModuleType, CodeType]:
    sys.argv[:] = ["-m", *arguments]
    try:
        spec = find_spec(name)
    except ModuleNotFoundError as error:
        if not name.startswith(f"{error.name}."):
            raise
        spec = None
    if spec is not None and spec.submodule_search_locations is not None:
        return _module(f"{name}.__main__", *arguments)
    module, code = _loaded(spec, f"No module named {name}")
    sys.argv[0] = str(module.__file__)
    return module, code


def _loaded(spec: Any, fault: str) -> tuple[ModuleType, CodeType]:
    if spec is None or (code := spec.loader.get_code(spec.name)) is None:
        _fail(f"gbsfast.patched: {fault}\n", 1)
    module = module_from_spec(spec)
    module.__name__ = "__main__"
    return module, code


def _has_folder_first() -> bool:
    """Whether `-m` has put the working folder at the front of the path."""
    return not (sys.flags.isolated or getattr(sys.flags, "safe_path", False))


def _fail(message: str, status: int) -> NoReturn:
    sys.stderr.write(message)
    raise SystemExit(status)


def _report_without_our_frames(error: BaseException) -> None:
    """The error goes on to the interpreter, which chooses the exit status."""
    frames, hook = error.__traceback__, sys.excepthook
    while frames is not None and frames.tb_frame.f_globals is globals():
        frames = frames.tb_next

    def report(kind: type[BaseException], value: BaseException, _: object) -> None:
        sys.excepthook = hook
        hook(kind, value.with_traceback(frames), frames)

    sys.excepthook = report
