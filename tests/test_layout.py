"""The shape of the package and of its manual."""

import ast
import graphlib
import os
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "python" / "gbsfast"


ROOMS = [
    "_runtime", "_io", "_matrices", "_graphs", "_formats", "_shots", "_counting", "_fock",
    "_gaussian", "_gradients", "_circuit", "_encoding", "_sweep", "_walrus", "cli",
]  # fmt: skip


def imports(path):
    """The modules of the package that a file imports, each as the parts of its name."""
    folder = path.relative_to(PACKAGE).parts[:-1]
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = folder[: len(folder) + 1 - node.level]
            names = [node.module] if node.module else [alias.name for alias in node.names]
            yield from ((*base, *name.split(".")) for name in names)
        elif isinstance(node, ast.ImportFrom):
            assert node.module.partition(".")[0] != "gbsfast", path


def test_a_room_imports_only_from_earlier_ones_and_through_their_doors():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == {*ROOMS, "quantum"}
    for index, room in enumerate(ROOMS):
        allowed = {(name,) for name in (*ROOMS[:index], "_core", "_hints", "__version__")}
        for path in [*(PACKAGE / room).rglob("*.py"), *(PACKAGE / room).rglob("*.pyi")]:
            assert {name for name in imports(path) if name[0] != room} <= allowed, path


def test_the_files_of_a_room_form_no_circle():
    paths = [path for room in ROOMS for path in (PACKAGE / room).rglob("*.py")]
    graph = {path.relative_to(PACKAGE).with_suffix("").parts: {*imports(path)} for path in paths}
    assert ("_runtime", "options") in graph["_runtime", "calls"]
    graphlib.TopologicalSorter(graph).prepare()


def test_the_files_of_the_kernels_form_no_circle():
    source, graph = ROOT / "rust" / "core" / "src", defaultdict(set)
    for kernel in ("fock", "hafnian", "permanent", "torontonian"):
        for path in (source / kernel).rglob("*.rs"):
            imported = re.findall(r"use super::(\w+|\{[^}]*)", path.read_text("utf-8"))
            for name in re.findall(r"\w+", " ".join(imported)):
                assert (path.parent / f"{name}.rs").exists(), (path, "imports from its mod.rs")
                graph[path].add(path.parent / f"{name}.rs")
    assert source / "permanent" / "shape.rs" in graph[source / "permanent" / "kernel.rs"]
    graphlib.TopologicalSorter(graph).prepare()


def test_public_modules_hold_names_only():
    private = sorted(PACKAGE.glob("_[!_]*.py"))
    # The Walrus's clients import from these.
    assert [path.stem for path in private] == [
        "_hafnian", "_hermite_multidimensional", "_permanent", "_torontonian",
    ]  # fmt: skip
    for path in [*PACKAGE.glob("[!_]*.py"), *PACKAGE.glob("quantum/*.py"), *private]:
        # `patched` ends with the call that makes it a program.
        for node in ast.parse(path.read_bytes()).body[1 : -1 if path.stem == "patched" else None]:
            is_import = isinstance(node, ast.ImportFrom)
            assert is_import or isinstance(node.value, (ast.List, ast.Name)), path


def test_the_tests_mirror_the_rooms():
    folders = {path.parent.name for path in ROOT.glob("tests/*/test_*.py")}
    assert folders <= {room.lstrip("_") for room in ROOMS}


def test_the_api_reference_is_up_to_date():
    command = [sys.executable, ROOT / "scripts" / "api_reference.py"]
    written = subprocess.check_output(command, env=os.environ | {"PYTHONUTF8": "1"})
    assert written.splitlines() == (ROOT / "docs" / "api.md").read_bytes().splitlines(), "make api"


def test_links_lead_somewhere():
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]:
        for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text("utf-8")):
            target = page.parent / file if file else page
            assert target.exists(), (page.name, file)
            if anchor:
                titles = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
                anchors = [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]
                assert anchor in anchors, (page.name, file, anchor)
