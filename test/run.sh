#!/usr/bin/env bash
# Installs what is missing, builds everything and runs the tests.
# Arguments go to CMake:  test/run.sh -DHiSchur_ENABLE_WERROR=ON
set -euo pipefail
# shellcheck source=cmake/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../cmake/setup.sh"

configure -DHiSchur_ENABLE_TESTS=ON "$@"
compile --target all
cd "$build"
ctest --output-on-failure --no-tests=error --parallel "$(count_jobs)"
