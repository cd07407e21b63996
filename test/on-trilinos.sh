#!/usr/bin/env bash
# Runs the tests on another release of Trilinos, in a Debian root that it makes or reuses.
#
#   test/on-trilinos.sh 17                     all tests; further arguments go to test/run.sh
#   test/on-trilinos.sh 16 --unit              the unit tests; --short runs them on 1 and 3 ranks only
#   test/on-trilinos.sh 17 --sanitize          the tests of --short, under the sanitizers
#   test/on-trilinos.sh 17 --run ctest ...     any command, from the top of the source tree
#
# It needs root or sudo, and a Debian host. The roots lie in $HISCHUR_ROOTS, by default
# /var/cache/hischur; delete one to get a newer one. The build goes to build-trilinos-<release>.
# Exit status: 0 if all passed, 1 if not, 2 for wrong arguments, 77 if there is no root to be had.
set -euo pipefail
# shellcheck source=cmake/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/../cmake/setup.sh"
# shellcheck source=cmake/debian-root.sh
source "$root/cmake/debian-root.sh"

[[ ${1:-} =~ ^[0-9]+$ ]] || die "name a major release of Trilinos, as in: test/on-trilinos.sh 17"
release=$1
roots=${HISCHUR_ROOTS:-/var/cache/hischur}
target=$roots/trilinos-$release

unavailable() {
  echo "NOT TESTED on Trilinos $release: $*" >&2
  exit 77
}

if ((EUID != 0)); then
  sudo true || unavailable "it takes root or sudo to make and enter a Debian root."
  exec sudo --preserve-env=HISCHUR_ROOTS,http_proxy,https_proxy,no_proxy "$root/test/on-trilinos.sh" "$@"
fi
shift

packages=("${build_packages[@]}")
[[ ${1:-} =~ ^--(unit|short|sanitize)$ ]] || packages+=("${test_packages[@]}")
command=(test/run.sh "$@")
if [[ ${1:-} == --sanitize ]]; then
  command=(.ci/sanitize --short "${@:2}")
elif [[ ${1:-} == --run ]]; then
  command=("${@:2}")
  ((${#command[@]} > 0)) || die "--run needs a command."
fi

# A subshell that is tested with || would ignore errexit, so its status is read afterwards.
set +e
(
  set -e
  prepare_root "$target" "$release" "${packages[@]}"
)
prepared=$?
set -e
((prepared == 0)) || unavailable "the root $target could not be made. The cause is printed above."

in_root "$target" dpkg-query --show trilinos-all-dev
status=0
in_root "$target" env HISCHUR_BUILD_DIR="/hischur/build-trilinos-$release" "${command[@]}" || status=1
for folder in "$root/build-trilinos-$release"{,-sanitize}; do
  [[ -z ${SUDO_UID:-} || ! -d $folder ]] || chown -R "$SUDO_UID:" "$folder"
done
exit "$status"
