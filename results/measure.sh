#!/usr/bin/env bash
# Runs the benchmarks of tests/benchmarks/ and rewrites results/measurements.md. It needs two idle cores
# for about two hours.
#
# usage: results/measure.sh [--quick] [SECTION...]
#   SECTION  fit, plus, baselines, runner, studies, commands, reading, imputation, auto, series, outages, changes,
#            groups, large, wide, functions or python: print only these, and leave the page alone
#   --quick  try the script on tiny problems, and leave the page alone
#
# BUILD names a build that tests/run.sh finished, to use in place of building build/.
# The sections changes, groups and python install packages with pip, into virtual environments in the build.
# FIGLEARN_REFERENCE_DATA names the folder of the reference data; without it, real data are left out.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$(readlink -f "$0")")/../jobs/common.sh"
help_if_asked "$@"

export QUICK=
[[ ${1:-} != --quick ]] || { QUICK=yes && shift; }
for folder in BUILD FIGLEARN_REFERENCE_DATA; do
  [[ -z ${!folder:-} ]] || export "$folder=$(readlink -m "${!folder}")"
done
cd "$clone"

if [[ -z ${BUILD:-} ]]; then
  export BUILD=$clone/build
  install_what_is_missing benchmark peers
  prepare_build test -DCMAKE_BUILD_TYPE=Release -DFIGLEARN_TESTS=ON
  for target in installable bench_{fit,plus,baselines,read,library}; do compile "$target"; done
  make_wheel
fi

use_local_mpi
[[ -z $QUICK && $# == 0 ]] || exec /usr/bin/python3 tests/benchmarks/measure.py "$@"

mkdir -p results/latest
/usr/bin/python3 tests/benchmarks/measure.py | tee results/latest/measurements.md
mv results/latest/measurements.md results/measurements.md
