#!/usr/bin/env bash
# Installs what is missing, builds everything and runs the tests.
# With --unit first, only the unit tests, on 1 to 16 ranks. With --short first, those on 1 and 3 ranks.
# Other arguments go to CMake:  test/run.sh -DHiSchur_ENABLE_WERROR=ON
set -euo pipefail
# shellcheck source=cmake/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../cmake/setup.sh"

if [[ ${1:-} == --unit || ${1:-} == --short ]]; then
  configure -DHiSchur_ENABLE_TESTS=ON "${@:2}"
  compile --target HiSchur_unit_tests
  if [[ $1 == --short ]]; then run_short_tests; else run_tests -R 'Tests_MPI_[0-9]+$'; fi
else
  options=(-DHiSchur_ENABLE_TESTS=ON -DHiSchur_ENABLE_EXAMPLES=ON)
  if ! has_own_trilinos "$@"; then
    install_packages "${test_packages[@]}"
    options+=(-DHiSchur_ENABLE_Python=ON)
  fi
  configure "${options[@]}" "$@"
  compile --target all
  run_tests
fi
