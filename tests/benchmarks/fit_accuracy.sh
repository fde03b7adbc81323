#!/usr/bin/env bash
# Checks that figlearn's tuned path learns what its plain path does, on 336 pairs of trials.
# The options go to `figlearn run`: a second call goes on where the first ended, and --force starts again.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$(readlink -f "$0")")/../../jobs/common.sh"
start_job "$@"

results=results/latest/fit_accuracy.h5
run_on_every_core tests/benchmarks/fit_accuracy.toml -o $results "$@" >&2
exec "$python" tests/benchmarks/fit_accuracy.py $results
