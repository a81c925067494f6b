# Other processors, other systems and the oldest versions: see docs/platforms.md.
TOOLS ?= $(CURDIR)/target/tools
CROSS_TARGET ?= $(CURDIR)/target/cross

OLDEST_RUST := $(shell sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
OLDEST_PYTHON := $(shell sed -n 's/^requires-python = ">=\(.*\)"/\1/p' pyproject.toml)
# The first version from OLDEST_RUST on for which conda-forge has Apple silicon's library.
APPLE_RUST := 1.90
ARM := aarch64-unknown-linux-gnu
APPLE := aarch64-apple-darwin
WINDOWS := x86_64-pc-windows-msvc

cargo_of = PATH="$(TOOLS)/$(1)/bin:$$PATH" CARGO_TARGET_DIR="$(CROSS_TARGET)" cargo
# PyO3 needs no interpreter to check against the stable ABI.
check_for = PYO3_NO_PYTHON=1 $(call cargo_of,$(1)) check --workspace --locked --target $(2)
OLDEST := $(TOOLS)/oldest-python

.PHONY: test-arm test-oldest check-systems check-workflow oldest-rust

test-arm: export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER := aarch64-linux-gnu-gcc
test-arm: export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER := qemu-aarch64 -L /usr/aarch64-linux-gnu
test-arm: oldest-rust
	scripts/provide.sh debian qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross
	$(call cargo_of,oldest-rust) test --release --locked --tests --no-fail-fast --target $(ARM)

check-systems: oldest-rust $(VENV)/.group-dev
	$(BIN)/mypy --platform win32 --cache-dir "$(CROSS_TARGET)/mypy"
	$(call check_for,oldest-rust,$(WINDOWS))
	scripts/provide.sh conda "$(TOOLS)/apple-rust" rust=$(APPLE_RUST) rust-std-$(APPLE)=$(APPLE_RUST)
	$(call check_for,apple-rust,$(APPLE))

oldest-rust:
	scripts/provide.sh conda "$(TOOLS)/oldest-rust" rust=$(OLDEST_RUST) \
		rust-std-$(ARM)=$(OLDEST_RUST) rust-std-$(WINDOWS)=$(OLDEST_RUST)

# One build of the extension serves every Python. What only the tests need comes second, and with
# overrides: The Walrus asks for a newer NumPy and SciPy than ours, and works without.
test-oldest: build
	scripts/provide.sh conda "$(OLDEST)" python=$(OLDEST_PYTHON) pip
	"$(OLDEST)/bin/python" -m pip install --quiet --root-user-action ignore uv
	"$(OLDEST)/bin/uv" pip compile --quiet --python "$(OLDEST)/bin/python" --no-deps \
		--resolution lowest-direct --only-binary :all: pyproject.toml \
		$(addprefix --extra ,excel jax molecules plot sweep) > "$(OLDEST)/lowest.txt"
	"$(OLDEST)/bin/uv" pip install --quiet --python "$(OLDEST)/bin/python" \
		--requirements "$(OLDEST)/lowest.txt"
	"$(OLDEST)/bin/uv" pip install --quiet --python "$(OLDEST)/bin/python" \
		--overrides "$(OLDEST)/lowest.txt" --group dev
	PYTHONPATH="$(CURDIR)/python" "$(OLDEST)/bin/pytest" -n auto --maxprocesses 4 --dist loadfile $(ARGS)

check-workflow:
	scripts/provide.sh conda "$(TOOLS)/actionlint" actionlint
	"$(TOOLS)/actionlint/bin/actionlint" .github/workflows/*.yml
