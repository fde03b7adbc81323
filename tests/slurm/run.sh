#!/usr/bin/env bash
# Tests the scripts of jobs/ on a real SLURM, which it starts and stops. Needs root, and what tests/run.sh builds.
#
# usage: tests/slurm/run.sh [PYTEST_OPTION...]
set -euo pipefail
cd "$(dirname "$(readlink -f "$0")")/../.."

if ((EUID != 0)); then
  echo "tests/slurm/run.sh: starting SLURM takes root; run this with sudo" >&2
  exit 1
fi
jobs/setup.sh test slurm
exec tests/slurm/with-cluster.sh /usr/bin/python3 -m pytest tests/slurm -q --durations=3 "$@"
