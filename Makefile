PYTHON ?= python3
VENV := $(CURDIR)/.venv
BIN := $(VENV)/bin
export VIRTUAL_ENV := $(VENV)
export PYO3_PYTHON := $(BIN)/python

.PHONY: build demo test lint bench

demo: build
	$(BIN)/gbsfast count examples/coronene.edges
	$(BIN)/gbsfast encode examples/coronene.edges

test: build $(VENV)/.group-dev
	cargo test --release --locked
	$(BIN)/pytest

lint: $(VENV)/.group-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	cargo clippy --workspace --all-targets --locked -- -D warnings
	cargo fmt --all --check

bench: build $(VENV)/.group-bench
	$(BIN)/pytest benches --benchmark-quiet $(ARGS)

build: $(VENV)/.group-build
	$(BIN)/maturin develop --release --locked

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet "pip>=25.1"

$(VENV)/.group-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --group $*
	touch $@
