PYTHON ?= python3
VENV := $(CURDIR)/.venv
BIN := $(VENV)/bin
TORCH ?= $(CURDIR)/target/torch
export VIRTUAL_ENV := $(VENV)
export PYO3_PYTHON := $(BIN)/python

.PHONY: build demo test lint api check-wheel check-installs bench bench-peak bench-client bench-patch check-patch bench-mustard
.PHONY: test-torch bench-gradients

demo: build
	$(BIN)/gbsfast count examples/octahedron.edges
	@echo
	$(BIN)/gbsfast encode examples/octahedron.edges
	@echo
	$(BIN)/gbsfast circuit examples/octahedron.edges
	@echo
	$(BIN)/gbsfast estimate examples/octahedron.edges --shots 200000 --seed 1

test: build $(VENV)/.group-dev
	cargo test --release --locked --workspace
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile

test-torch: build $(TORCH)/.installed
	PYTHONPATH="$(CURDIR)/python" "$(TORCH)/bin/python" -m pytest tests/gradients/test_torch.py

$(TORCH)/.installed: scripts/install_torch.sh
	PYTHON="$(PYTHON)" scripts/install_torch.sh "$(TORCH)"
	touch "$@"

lint: build $(VENV)/.group-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest --mypy-config-file pyproject.toml gbsfast._core
	cargo clippy --workspace --all-targets --locked -- -D warnings
	cargo fmt --all --check
	RUSTDOCFLAGS="-D warnings" cargo doc --no-deps --locked

api: build
	PYTHONUTF8=1 $(BIN)/python scripts/api_reference.py > docs/api.md

check-wheel: $(VENV)/.group-build
	PATH="$(BIN):$$PATH" scripts/check_install.sh wheel

check-installs: check-wheel
	PATH="$(BIN):$$PATH" scripts/check_install.sh sdist
	scripts/check_install.sh git

bench: build $(VENV)/.group-bench
	$(BIN)/pytest benches --benchmark-quiet $(ARGS)

bench-peak:
	cargo bench --locked --workspace --bench peak

bench-patch: build $(VENV)/.group-bench
	$(BIN)/python benches/patched_functions.py $(ARGS)

# The older versions need NumPy 1 for some functions.
check-patch: build
	set -e; for version in 0.20 0.21 0.22; do \
		folder=target/walrus-$$version; \
		$(PYTHON) -m venv $$folder; \
		older="numpy<2 scipy<1.14"; [ $$version != 0.22 ] || older=; \
		$$folder/bin/pip install --quiet "thewalrus==$$version.*" $$older; \
		NUMBA_DISABLE_JIT=1 PYTHONPATH=python $$folder/bin/python tests/both_ways.py 500; \
		PYTHONPATH=python $$folder/bin/python tests/both_ways.py 100; \
	done

# DeepQuantum joins PyTorch's environment, and MrMustard needs one with an older TensorFlow.
bench-gradients: build $(VENV)/.group-bench $(TORCH)/.installed
	$(PYTHON) -m venv target/training
	target/training/bin/pip install --quiet "mrmustard==0.7.3" "tensorflow==2.15.*"
	MUSTARD_PYTHON=target/training/bin/python $(BIN)/pytest benches/test_gradients.py benches/test_training.py --benchmark-quiet
	"$(TORCH)/bin/python" -m pip install --quiet "deepquantum==4.5.*" pytest-benchmark
	PYTHONPATH="$(CURDIR)/python" "$(TORCH)/bin/python" -m pytest benches/test_gradients_in_pytorch.py --benchmark-quiet

# Strawberry Fields needs older versions of NumPy, SciPy and setuptools than the rest.
bench-client:
	$(PYTHON) -m venv target/client
	target/client/bin/pip install --quiet . "strawberryfields==0.23.*" "numpy<2" "scipy<1.14" "setuptools<80"
	target/client/bin/python benches/strawberry_fields.py

# MrMustard needs an older NumPy too.
bench-mustard:
	$(PYTHON) -m venv target/mustard
	target/mustard/bin/pip install --quiet . "mrmustard==0.7.3" pytest-benchmark
	target/mustard/bin/pytest benches/test_fock_recurrence.py --benchmark-quiet

include platforms.mk

build: $(VENV)/.group-build
	$(BIN)/maturin develop --release --locked

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet "pip>=25.1"

$(VENV)/.group-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --group $*
	touch $@
