#!/usr/bin/env bash
# Installs what is missing, builds the hischur program and prints the paper's tables as Markdown.
# Arguments go to tables.py:  example/paper/run.sh --only uniform > tables.md
set -euo pipefail
# shellcheck source=cmake/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../cmake/setup.sh"

# Standard output is kept for the tables.
# shellcheck disable=SC2119  # The arguments are the script's, not CMake's.
configure >&2
compile --target HiSchur_program >&2

command -v python3 >/dev/null || die "python3 was not found. Install Python 3.9 or later."
exec python3 -B "$root/example/paper/tables.py" --program "$build/bin/hischur" "$@"
