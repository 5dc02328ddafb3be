#!/usr/bin/env bash
# Gradescope runs this once, to build the image. Its own harness needs the system's Python as it
# is, which may be too old for simcmp, so uv makes another. simcmp itself is in source/lib.
set -euo pipefail
source=$(cd "$(dirname "$0")" && pwd)
root=$(dirname "$source")

if ! python3 -m pip --version; then
    if command -v apt-get; then
        apt-get update
        DEBIAN_FRONTEND=noninteractive apt-get install -y python3-pip
    else
        dnf install -y python3-pip
    fi
fi
python3 -m pip install --upgrade --only-binary :all: --target "$root/uv" uv

export UV_PYTHON_INSTALL_DIR="$root/python" UV_NO_CACHE=1
"$root/uv/bin/uv" venv --allow-existing --python "$(cat "$source/python-version.txt")" "$root/venv"
"$root/uv/bin/uv" pip install --compile-bytecode --python "$root/venv/bin/python" \
    --requirement "$source/requirements.txt"

# The build fails unless the instructor's own solutions earn their points here.
bash "$source/run_autograder" --try-key
