#!/usr/bin/env bash
# Installs what is missing, builds everything and runs the tests.
# Arguments go to CMake:  test/run.sh -DHiSchur_ENABLE_WERROR=ON
set -euo pipefail
# shellcheck source=cmake/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../cmake/setup.sh"

has_own_trilinos "$@" ||
  install_packages python3-numpy python3-scipy python3-matplotlib python3-meshio git dpkg-dev file
configure -DHiSchur_ENABLE_TESTS=ON -DHiSchur_ENABLE_EXAMPLES=ON "$@"
compile --target all
cd "$build"
ctest --output-on-failure --no-tests=error --parallel "$(count_jobs)"
