#!/usr/bin/env bash
# Compares every method on this machine: builds, runs jobs/benchmark.toml under MPI, and rewrites
# results/benchmark.md. The trials go to results/latest/benchmark.h5.
#
# usage: jobs/benchmark.sh [OPTION...]
#   The options go to `figlearn run`. A second call goes on where the first ended; --force starts again.
#   FIGLEARN names a program to use in place of building one.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$(readlink -f "$0")")/common.sh"
start_job "$@"

summarise() {
  "$figlearn" table "$1" --by filter,graph,samples,method,repeat --format csv |
    "$python" jobs/benchmark_summary.py
}

run_benchmark benchmark "Benchmark results" jobs/benchmark.toml "$@"
sed '/^## Losses/,$d' results/benchmark.md
echo "results/benchmark.md also lists each loss and each win."
exit "$status"
