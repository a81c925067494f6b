"""Consoles that are not UTF-8."""

import json
import os
import subprocess
import sys

import pytest
from gbsfast.cli import main
from systems import cli_runner


def run(encoding, *arguments):
    command = [sys.executable, "-m", "gbsfast", *arguments]
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    return subprocess.run(command, capture_output=True, encoding=encoding, env=environment)


@pytest.mark.parametrize("encoding", ["cp1251", "cp437"])
def test_symbols_get_stand_ins_and_names_escapes(save, encoding):
    graph = save("0 1\n1 2\n2 3\n3 0\n", "図.edges")
    assert "squeezer x 2" in run(encoding, "circuit", graph, "--state", "pure").stdout
    saved = run(encoding, "sample", graph, "--shots", "1", "--out", graph.with_suffix(".csv"))
    assert "\\u56f3.csv" in saved.stdout


def test_json_errors_and_help_survive(save):
    graph, runner = save("0 1\n", "図.edges"), cli_runner("cp437")
    assert json.loads(runner.invoke(main, ["count", str(graph), "--json"]).stdout)["graph"] == str(
        graph
    )
    assert "\\u56f3" in runner.invoke(main, ["count", f"{graph}.absent"]).stderr
    for command in main.commands:
        assert runner.invoke(main, [command, "--help"]).exit_code == 0
