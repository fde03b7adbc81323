#!/usr/bin/env bash
# Regenerates Table 1 of the paper on this machine: installs what is missing, builds, runs the 540 trials
# under MPI, prints the table and writes its page. Everything it computes goes to results/latest/.
#
# usage: jobs/paper-table.sh [OPTION...]
#   The options go to `figlearn run`. A second call goes on where the first ended; --force starts again.
#   FIGLEARN names a program to use in place of building one.
#   FIGLEARN_LIBRARIES=conda takes the libraries from conda-forge, as happens anyway where the system's will not do.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$(readlink -f "$0")")/common.sh"
start_job "$@"

run_on_every_core jobs/paper.toml -o results/latest/paper.h5 "$@" >&2

"$figlearn" table results/latest/paper.h5
"$figlearn" report results/latest/paper.h5 -o results/latest/paper.html --force >&2
