#!/usr/bin/env bash
# Compares the methods and nine peers on signals that break the model: builds, runs
# jobs/robustness.toml under MPI, and rewrites results/robustness.md. The trials go to
# results/latest/robustness.h5.
#
# usage: jobs/robustness.sh [OPTION...]
#   The options go to `figlearn run`. A second call goes on where the first ended; --force starts again.
#   FIGLEARN names a program to use in place of building one.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$(readlink -f "$0")")/common.sh"
start_job "$@"
use_peers

summarise() {
  "$figlearn" table "$1" --by signals,graph,filter,repeat,method --format csv |
    "$python" jobs/peers_summary.py robustness --status "$("$figlearn" status "$1")"
}

run_benchmark robustness "Signals that break the model" jobs/robustness.toml "$@"
cat results/robustness.md
exit "$status"
