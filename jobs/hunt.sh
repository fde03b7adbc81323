#!/usr/bin/env bash
# Hunts for tables on which `auto` fails: builds, runs jobs/hunt.toml under MPI, and rewrites
# results/hunt.md. The trials go to results/latest/hunt.h5.
#
# usage: jobs/hunt.sh [OPTION...]
#   The options go to `figlearn run`. A second call goes on where the first ended; --force starts again.
#   FIGLEARN names a program to use in place of building one.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$(readlink -f "$0")")/common.sh"
start_job "$@"
use_peers

summarise() {
  "$figlearn" table "$1" --by graph.mechanism,graph.flaw,nodes,samples,repeat,method --format csv |
    "$python" jobs/hunt_summary.py
}

run_benchmark hunt "The hunt for failures" jobs/hunt.toml "$@"
cat results/hunt.md
exit "$status"
