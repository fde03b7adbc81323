#!/usr/bin/env bash
# Compares every method on this machine: builds, runs jobs/benchmark.toml under MPI, and rewrites
# results/benchmark.md. The trials go to results/latest/benchmark.h5.
#
# usage: jobs/benchmark.sh [OPTION...]
#   The options go to `figlearn run`. A second call goes on where the first ended; --force starts again.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$(readlink -f "$0")")/common.sh"
start_job "$@"

trials=results/latest/benchmark.h5
page=results/latest/benchmark.md
status=0
on_every_core build/figlearn run jobs/benchmark.toml -o $trials "$@" >&2 || status=$?
# Failed trials belong in the summary; a sweep that ended early does not.
((status <= 1)) || exit $status
build/figlearn status $trials >&2

{
  echo "# Benchmark results"
  echo
  echo "Written by \`jobs/benchmark.sh\` from \`jobs/benchmark.toml\`; [the manual](../docs/benchmark.md) gives the method."
  echo "Times are from one core of this processor: $(LC_ALL=C lscpu | sed -n 's/^Model name: *//p' | head -n 1)."
  echo
  build/figlearn table $trials --by filter,graph,samples,method,repeat --format csv | jobs/benchmark_summary.py
} >$page
mv $page results/benchmark.md
sed '/^## Losses/,$d' results/benchmark.md
echo "results/benchmark.md also lists each loss and each win."
exit $status
