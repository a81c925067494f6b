#!/usr/bin/env bash
# install_torch.sh FOLDER: makes an environment with PyTorch and what its tests need.
# conda-forge's build is for the processor alone, and several gigabytes smaller than pip's on Linux.
set -euo pipefail
folder=$1

if manager=$(command -v micromamba || command -v mamba || command -v conda); then
    "$manager" create --yes --quiet --prefix "$folder" --override-channels -c conda-forge \
        python=3.11 pip pytorch-cpu
else
    "${PYTHON:-python3}" -m venv "$folder"
    "$folder/bin/python" -m pip install --quiet torch
fi
"$folder/bin/python" -m pip install --quiet --root-user-action ignore \
    click filelock hypothesis mpmath networkx numpy pytest scipy tqdm
