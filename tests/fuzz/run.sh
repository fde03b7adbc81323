#!/usr/bin/env bash
# Fuzzes the parsers of src/data with libFuzzer, under the address and undefined-behaviour sanitizers.
#
# usage: tests/fuzz/run.sh [SECONDS [HARNESS...]]    600 seconds each of those in tests/fuzz/seeds by default
# An input that fails is saved in build/fuzz/; HARNESS=NAME build/fuzz/fuzzer FILE runs it again.
set -euo pipefail
cd "$(dirname "$0")/../.."

seconds=${1:-600}
harnesses=("${@:2}")
((${#harnesses[@]})) || harnesses=(text arrays edges long_tables archives workbooks pickles times)
out=build/fuzz
mkdir -p "$out"

# HDF5, NetCDF and MATLAB files are parsed by their own libraries, so those readers are left out or unused.
libraries=(eigen3 fmt zlib uchardet expat libzip hdf5-openmpi)
read -ra includes <<<"$(pkg-config --cflags "${libraries[@]}")"
read -ra links <<<"$(pkg-config --libs "${libraries[@]}")"
flags=(-std=c++20 -O1 -gline-tables-only "-fsanitize=fuzzer,address,undefined,float-cast-overflow" -fno-sanitize-recover=all
  -D_GLIBCXX_ASSERTIONS -DFIGLEARN_HAS_EXPAT -DFIGLEARN_HAS_ZIP -DOMPI_SKIP_MPICXX '-DFIGLEARN_SOURCE_DIR="."' -I. -Isrc -Itests)
sources=(src/data/*.cpp src/data/*/*.cpp src/base/{dates,descriptor,hdf5_handle,limits,output_file,parameters,statistics,suggest,text}.cpp
  tests/support/files.cpp tests/fuzz/fuzzer.cpp)

if [[ ! -x $out/fuzzer || -n $(find src/base src/data tests/fuzz/*pp -newer "$out/fuzzer") ]]; then
  printf '#include "%s"\n' "${sources[@]}" >"$out/all.cpp"
  clang++ "${flags[@]}" "${includes[@]}" "$out/all.cpp" "${links[@]}" -o "$out/fuzzer"
fi

[[ ! -w /dev/shm ]] || export TMPDIR=/dev/shm
for harness in "${harnesses[@]}"; do
  mkdir -p "$out/$harness"
  echo "== $harness"
  HARNESS=$harness "$out/fuzzer" "$out/$harness" "tests/fuzz/seeds/$harness" -dict=tests/fuzz/words.dict \
    -max_total_time="$seconds" -max_len=2048 -timeout=60 -rss_limit_mb=4096 -entropic_scale_per_exec_time=1 \
    -artifact_prefix="$out/$harness-" >"$out/$harness.log" 2>&1 || { tail -n 40 "$out/$harness.log"; exit 1; }
  grep -E '^#[0-9]+\s+DONE|^Done ' "$out/$harness.log"
done
