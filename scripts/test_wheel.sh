#!/usr/bin/env bash
# Installs a wheel into the Python on the PATH, and runs the tests and the docs' examples on it.
# Usage, at the top of the checkout: test_wheel.sh WHEEL [ARGUMENT OF PYTEST]...
set -euo pipefail

python -m pip install --quiet "pip>=25.1"
# The newest version of a peer may have no wheel for this system.
python -m pip install --quiet --prefer-binary --group dev "$1"
# The folder `python` is left out: its package would hide the wheel's.
python -m pytest -n auto --dist loadfile tests docs README.md "${@:2}"
