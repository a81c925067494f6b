#!/usr/bin/env bash
# Installs the tools that platforms.mk needs, or says how to get them.
# Usage: provide.sh debian PACKAGE...     from apt, into the system
#        provide.sh conda FOLDER SPEC...  from conda-forge, into a new FOLDER
set -euo pipefail

fail() {
    echo "Error: $*" >&2
    exit 1
}

is_installed() {
    [ "$(dpkg-query --show --showformat '${db:Status-Status}' "$1" 2>/dev/null)" = installed ]
}

from_debian() {
    command -v apt-get >/dev/null ||
        fail "This needs Debian or Ubuntu, for the packages $*."
    local missing=() package root=()
    for package; do is_installed "$package" || missing+=("$package"); done
    [ ${#missing[@]} -gt 0 ] || return 0
    if [ "$(id -u)" != 0 ]; then
        sudo --non-interactive true 2>/dev/null ||
            fail "Some packages are missing. Run: sudo apt-get install ${missing[*]}"
        root=(sudo)
    fi
    # One unreachable source need not matter. If it does, the next command says so.
    "${root[@]}" apt-get update -qq || true
    "${root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --yes --no-install-recommends "${missing[@]}"
}

from_conda() {
    local folder=$1 installer
    shift
    [ "$(cat "$folder/.specs" 2>/dev/null)" != "$*" ] || return 0
    installer=$(command -v micromamba || command -v mamba || command -v conda) ||
        fail "This needs micromamba, mamba or conda on the PATH, to get $* from conda-forge."
    rm -rf "$folder"
    "$installer" create --quiet --yes --prefix "$folder" --override-channels -c conda-forge "$@"
    echo "$*" >"$folder/.specs"
}

case ${1:-} in
debian | conda) "from_$1" "${@:2}" ;;
*) echo "Usage: $0 debian PACKAGE... | conda FOLDER SPEC..." >&2 && exit 2 ;;
esac
