"""Puts a relay in the place of a function's code, which reaches all who imported it already."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import partial
from types import CodeType, FunctionType
from typing import Any

from ..._runtime import RELAY_FILE

# With these an adapter declines: a warning is raised only where the caller made it an error.
# Anything else, such as the exception of a signal handler, is the caller's business.
_REFUSALS = (
    ArithmeticError,
    AssertionError,
    AttributeError,
    LookupError,
    TypeError,
    ValueError,
    Warning,
)

# It has the original's parameters, so that the defaults stay those of the installed version. It
# runs among The Walrus's globals, so what it needs is put among its constants.
_TEMPLATE = """\
def {name}({parameters}, **_options):
    if _options:
        _plain = "<plain>"
        return _plain({parameters}, **_options)
    _adapter = "<adapter>"
    try:
        _result = _adapter({parameters})
        if _result is not NotImplemented:
            return _result
    except "<refusals>":
        pass
    _original = "<original>"
    return _original({parameters})
"""


class Relay:
    """For a function of The Walrus.

    Args:
        plain: The function for a call with further keywords, which are gbsfast's own options.
    """

    def __init__(self, theirs: Any, adapter: Callable[..., Any], plain: Callable[..., Any]) -> None:
        self._theirs = theirs
        if isinstance(theirs, FunctionType):
            self._attribute, source, original = "__code__", theirs, _copy(theirs, theirs.__code__)
        else:
            self._attribute, source = "__class__", theirs.py_func
            original = partial(type(theirs).__call__, theirs)
        if source.__code__.co_flags & inspect.CO_VARKEYWORDS:
            plain = partial(_with_keywords, adapter, original)
        code = _code(source, {"<adapter>": adapter, "<original>": original, "<plain>": plain})
        self._signature = inspect.signature(source)
        self._unpatched = getattr(theirs, self._attribute)
        self._patched = code if source is theirs else _subclass(type(theirs), _copy(source, code))

    def install(self) -> None:
        vars(self._theirs)["__signature__"] = self._signature
        setattr(self._theirs, self._attribute, self._patched)

    def remove(self) -> None:
        setattr(self._theirs, self._attribute, self._unpatched)
        vars(self._theirs).pop("__signature__", None)


def can_relay(theirs: Any, adapter: Callable[..., Any]) -> bool:
    """False for a function that this version lacks, or that another program has replaced."""
    source = getattr(theirs, "py_func", theirs)
    if not isinstance(source, FunctionType) or source.__closure__:
        return False
    names = _parameters(source)
    is_its_own = source.__globals__.get("__name__", "").partition(".")[0] == "thewalrus"
    return is_its_own and names == list(inspect.signature(adapter).parameters)[: len(names)]


def _parameters(function: FunctionType) -> list[str]:
    return list(function.__code__.co_varnames[: function.__code__.co_argcount])


def _code(source: FunctionType, objects: dict[object, object]) -> CodeType:
    text = _TEMPLATE.format(name=source.__name__, parameters=", ".join(_parameters(source)))
    module = compile(text, RELAY_FILE, "exec")
    code = next(constant for constant in module.co_consts if isinstance(constant, CodeType))
    objects = {**objects, "<refusals>": _REFUSALS}
    return code.replace(co_consts=tuple(objects.get(each, each) for each in code.co_consts))


def _copy(function: FunctionType, code: CodeType) -> Callable[..., Any]:
    return FunctionType(code, function.__globals__, function.__name__, function.__defaults__)


def _subclass(kind: type, call: Callable[..., Any]) -> type:
    """Numba's dispatcher has no code to replace. Compiled callers go on calling the original."""
    # A pickle must name the class that other processes have.
    members = {"__call__": staticmethod(call), "_reduce_class": lambda _: kind}
    return type(kind.__name__, (kind,), members)


def _with_keywords(
    adapter: Callable[..., Any], original: Callable[..., Any], *arguments: Any, **keywords: Any
) -> Any:
    """For an original that takes any keywords itself."""
    try:
        result = adapter(*arguments, **keywords)
    except _REFUSALS:
        result = NotImplemented
    return original(*arguments, **keywords) if result is NotImplemented else result
