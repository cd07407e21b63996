# shellcheck shell=bash
# The set-up that example/run.sh, test/run.sh and .ci/ share. Source it; do not run it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${HISCHUR_BUILD_DIR:-$root/build}

# Nothing depends on libptscotch-dev, but Trilinos' link line names it.
build_packages=(g++ make cmake python3 trilinos-all-dev libopenmpi-dev openmpi-bin libptscotch-dev
  libexpat1-dev libyaml-cpp-dev zlib1g-dev)
# shellcheck disable=SC2034  # For the scripts that source this one.
test_packages=(python3-numpy python3-scipy python3-matplotlib python3-meshio git dpkg-dev file
  python3-dev pybind11-dev python3-pytest python3-mpi4py)

die() {
  echo "error: $*" >&2
  exit 2
}

# Installs those of the given Debian packages that are missing, as root or through sudo.
install_packages() {
  local package missing=() as_root=()
  if ! command -v apt-get >/dev/null; then
    echo "This system has no apt-get. Its own versions of these must be installed: $*" >&2
    return
  fi
  for package in "$@"; do
    if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    command -v sudo >/dev/null ||
      die "packages are missing and there is no sudo. As root, run: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends "${missing[@]}"
}

# Whether the environment, the given CMake options or an earlier build name a Trilinos other than
# Debian's. CMAKE_PREFIX_PATH counts only if it holds one, since it is often set for other reasons.
has_own_trilinos() {
  local option prefix config prefixes paths=${CMAKE_PREFIX_PATH:-}
  [[ -z ${Trilinos_DIR:-}${Trilinos_ROOT:-} ]] || return 0
  for option in "$@"; do
    case ${option#-D} in
      Trilinos_DIR[:=]* | Trilinos_ROOT[:=]*) return 0 ;;
      CMAKE_PREFIX_PATH[:=]*) paths+=":${option#*=}" ;;
    esac
  done
  IFS=':;' read -ra prefixes <<<"$paths"
  for prefix in "${prefixes[@]}"; do
    [[ -n $prefix ]] || continue
    for config in "$prefix"/{,[Tt]rilinos*/}{,{lib*,lib/*,share}/cmake/Trilinos/}TrilinosConfig.cmake; do
      [[ ! -f $config ]] || return 0
    done
  done
  config=$(sed -n 's/^Trilinos_DIR:[A-Z]*=//p' "$build/CMakeCache.txt" 2>/dev/null) || true
  [[ -f $config/TrilinosConfig.cmake && $config != /usr/lib/* ]]
}

# One job per core, within the memory: a compiler that reads Trilinos' headers takes up to 2 GB.
count_jobs() {
  local cores fit
  cores=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
  fit=$(awk '/^MemAvailable/ { print int($2 / 2000000) }' /proc/meminfo 2>/dev/null) || true
  fit=${fit:-$cores}
  echo $((fit < 1 ? 1 : fit < cores ? fit : cores))
}

# Installs what is missing and configures $build. The arguments go to CMake.
configure() {
  local defaults=()
  has_own_trilinos "$@" || install_packages "${build_packages[@]}"
  command -v cmake >/dev/null || die "cmake was not found. Install CMake 3.18 or later."
  # One translation unit per folder makes a first build several times faster.
  [[ -f $build/CMakeCache.txt ]] || defaults=(-DCMAKE_UNITY_BUILD=ON)
  cmake -S "$root" -B "$build" "${defaults[@]}" "$@"
}

# Builds $build. The arguments go to cmake --build.
compile() {
  cmake --build "$build" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(count_jobs)}" "$@"
}

# Runs the tests of $build. The arguments go to ctest.
run_tests() {
  (cd "$build" && ctest --output-on-failure --no-tests=error --parallel "$(count_jobs)" "$@")
}

# Runs the unit tests on 1 and 3 ranks, and the slowest suites on 1 rank only.
run_short_tests() {
  run_tests -R 'Tests_MPI_[13]$' \
    -E '(adaptivity|krylov|model|newton|plan|preconditioner|solver|structure|study)Tests_MPI_3$'
}
