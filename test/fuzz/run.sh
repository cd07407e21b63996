#!/usr/bin/env bash
# Fuzzes the readers under AddressSanitizer and UBSan, one after another:
#   test/fuzz/run.sh [SECONDS_EACH [market|index|gzip|xml|yaml|set|sample]...]
# Needs the packages that test/run.sh installs, clang-14 and libclang-rt-14-dev. Corpora and findings
# go to build-fuzz/.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
seconds=${1:-60}
targets=("${@:2}")
((${#targets[@]} > 0)) || targets=(market index gzip xml yaml set sample)

compiler=(clang++-14 -std=c++17 -O1 -gline-tables-only "-fsanitize=fuzzer,address,undefined"
  -fno-sanitize-recover=all -DHISCHUR_WITH_ZLIB)
if command -v ccache >/dev/null; then compiler=(ccache "${compiler[@]}"); fi
read -ra mpi < <(mpicxx --showme:compile)
mkdir -p build-fuzz
objects=()
for source in test/fuzz/Targets.cpp src/core/{Parameters,Text}.cpp \
  src/io/{Gzip,IndexFile,MarketLines,MatrixMarket,ParameterFile,SampleFile,TextFile}.cpp \
  src/io/{ExpatReader,StrictXml,StrictYaml,YamlCppReader}.cpp src/driver/Settings.cpp; do
  objects+=("build-fuzz/$(basename "$source" .cpp).o")
  "${compiler[@]}" -Isrc -Isrc/core -isystem /usr/include/trilinos "${mpi[@]}" \
    -c "$source" -o "${objects[-1]}"
done
"${compiler[@]}" "${objects[@]}" -ltrilinos_teuchos{parameterlist,parser,core} -lexpat -lyaml-cpp -lz \
  -o build-fuzz/fuzz

for target in "${targets[@]}"; do
  mkdir -p "build-fuzz/$target"
  seeds=test/fuzz/seeds/$target
  if [[ $target == gzip ]]; then
    seeds=build-fuzz/gzip
    gzip -cn test/fuzz/seeds/market/*.mtx >"$seeds/members.gz"
  fi
  HISCHUR_FUZZ=$target build-fuzz/fuzz "build-fuzz/$target" "$seeds" \
    -max_total_time="$seconds" -max_len=1024 -timeout=5 -malloc_limit_mb=200 \
    -artifact_prefix="build-fuzz/$target-"
done
