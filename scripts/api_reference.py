"""Prints docs/api.md, from the signatures and docstrings of the public names."""

import dataclasses
import importlib
import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import gbsfast

_SECTION = re.compile(r"(Args|Returns|Raises|Warns):\n")
_FIELD = re.compile(r'^    (\w+): .*\n    """([\s\S]*?)"""', re.MULTILINE)


# Each module that is The Walrus's. The top level is "".
_WALRUS_MODULES = (
    "", "csamples", "decompositions", "fock_gradients", "grouped_click_probabilities",
    "loop_hafnian_batch", "loop_hafnian_batch_gamma", "quantum",
    "quantum.distinguishable_squeezers", "random", "reference", "samples", "symplectic",
)  # fmt: skip


def is_only_the_walrus(thing: Any) -> bool:
    """Whether it exists only for The Walrus's users, and so gets a line and not a section."""
    home = getattr(thing, "__globals__", {}).get("__name__", "")
    return home.startswith("gbsfast._walrus") and "patch" not in home


def plain_signature(name: str, function: Any) -> str:
    """Without annotations, which would bury the names."""
    full = inspect.signature(function)
    plain = [p.replace(annotation=p.empty) for p in full.parameters.values() if p.name != "self"]
    return f"{name}{full.replace(parameters=plain, return_annotation=full.empty)}"


def signature(name: str, function: Any) -> str:
    text = plain_signature(name, function)
    # A signature is no code, so the formatter must leave its line breaks alone.
    language = "python" if len(text) <= 100 else "text"
    return f"```{language}\n{textwrap.fill(text, 100, subsequent_indent='    ')}\n```"


def paragraphs(thing: Any) -> Iterator[str]:
    for paragraph in (inspect.getdoc(thing) or "").split("\n\n"):
        if paragraph.startswith(">>>"):
            yield f"```pycon\n{paragraph}\n```"
        elif section := _SECTION.match(paragraph):
            body = textwrap.dedent(paragraph[section.end() :])
            yield f"**{section[1]}**"
            yield re.sub(r"^(\w+): ", r"- `\1`: ", body, flags=re.MULTILINE)
        else:
            yield paragraph


def class_source(name: str) -> str:
    """A public class names its public module, where `inspect` would not find it."""
    for path in Path(gbsfast.__file__).parent.rglob("*.py"):
        if found := re.search(
            rf"^class {name}\b.*\n(?:(?: .*)?\n)*", path.read_text("utf-8"), re.M
        ):
            return found[0]
    raise LookupError(name)


def members(kind: type) -> Iterator[str]:
    if dataclasses.is_dataclass(kind):
        described = dict(_FIELD.findall(class_source(kind.__name__)))
        names = [field.name for field in dataclasses.fields(kind) if field.name[0] != "_"]
        lines = (f"- `{name}`: {' '.join(described.get(name, '').split())}" for name in names)
        yield "\n".join(line.removesuffix(": ") for line in lines)
    for name in vars(kind):
        member = getattr(kind, name)
        if name[0] != "_" and (isinstance(member, property) or inspect.isroutine(member)):
            yield from entry(f"{kind.__name__}.{name}", member, "###")


def entry(name: str, thing: Any, level: str = "##") -> Iterator[str]:
    yield f"{level} `{name}`"
    if inspect.isroutine(thing):
        yield signature(name.rpartition(".")[2], thing)
    yield from paragraphs(thing)
    if inspect.isclass(thing):
        yield from members(thing)
    elif inspect.ismodule(thing):
        for inner in own_names(thing):
            yield from entry(f"{name}.{inner}", getattr(thing, inner), "###")


def own_names(module: Any) -> list[str]:
    """Those with a section, which a function gets in one module only."""
    functions = {name: getattr(module, name) for name in module.__all__ if name[0] != "_"}
    return [
        name
        for name, thing in functions.items()
        if not is_only_the_walrus(thing)
        and (module is gbsfast or thing is not getattr(gbsfast, name, None))
    ]


def walrus_table(path: str) -> Iterator[str]:
    module = importlib.import_module(f"gbsfast.{path}".rstrip("."))
    described = own_names(module) if not path or path in gbsfast.__all__ else []
    rows = ["| function | does |", "|---|---|"]
    for name in sorted(module.__all__, key=str.lower):
        function = getattr(module, name)
        if name[0] == "_" or name in described:
            continue
        if function.__name__ != name and function.__name__ in module.__all__:
            rows.append(f"| `{name}` | An older name of `{function.__name__}`. |")
            continue
        call = re.sub(r"<class 'numpy\.(\w+)'>", r"\1", plain_signature(name, function))
        call = re.sub(
            r"(, (\*, )?(precision|return_error|threads|progress|max_seconds)=[^,)]+)+", ", …", call
        )
        summary = re.split(r"(?<=\.) |\n\n", (inspect.getdoc(function) or "").replace(".\n", ". "))[
            0
        ]
        summary = summary.replace("|", r"\|")
        rows.append(f"| `{call}` | {' '.join(summary.split())} |")
    yield f"### In `{module.__name__}`"
    yield "\n".join(rows)


def page() -> Iterator[str]:
    names = sorted(own_names(gbsfast), key=str.lower)
    yield "# API reference"
    yield (
        "`make api` writes this page from the docstrings. Every name is in `gbsfast`.\n"
        "[The Walrus's other names](#the-walruss-other-names) follow at the end, a line each."
    )
    yield textwrap.fill(" · ".join(f"[{name}](#{name.lower()})" for name in names), 100)
    for name in names:
        yield from entry(name, getattr(gbsfast, name))
    yield "## The Walrus's other names"
    yield (
        "[Coming from The Walrus](migration.md) says where they differ, and `help()` gives each in "
        "full.\n`…` stands for keyword options of `hafnian`."
    )
    for path in _WALRUS_MODULES:
        yield from walrus_table(path)


if __name__ == "__main__":
    print("\n\n".join(filter(None, page())))
