#!/usr/bin/env bash
# Installs what is missing, builds the hischur program and solves example/diffusion/problem.xml.
# Arguments go to the program:  example/run.sh --set "Basis/Order=4"
set -euo pipefail
# shellcheck source=cmake/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../cmake/setup.sh"

# shellcheck disable=SC2119  # The arguments are the program's, not CMake's.
configure
compile --target HiSchur_program

output=(--output "$build/example-output")
for argument in "$@"; do
  [[ $argument != --output* ]] || output=()
done
exec "$build/bin/hischur" "$root/example/diffusion/problem.xml" "${output[@]}" "$@"
