#!/usr/bin/env bash
# Compares the methods and nine peers on data sets with a known graph: builds, runs
# jobs/outside.toml under MPI, and rewrites results/outside.md. The trials go to results/latest/outside.h5.
#
# usage: jobs/outside.sh FOLDER [OPTION...]
#   FOLDER holds FAMILY/NAME/signals.csv.gz, with a truth.csv beside each.
#   The options go to `figlearn run`. A second call goes on where the first ended; --force starts again.
#   FIGLEARN names a program to use in place of building one.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$(readlink -f "$0")")/common.sh"
help_if_asked "$@"
tables=("${1:-}"/*/*/signals.csv.gz)
if [[ -z ${1:-} || ! -f ${tables[0]} ]]; then
  echo "usage: jobs/outside.sh FOLDER [OPTION...], where FOLDER holds FAMILY/NAME/signals.csv.gz" >&2
  exit 2
fi
data=$(readlink -f -- "$1")
shift
start_job "$@"
use_peers

# Behind a link, the data sets have the same names on every machine.
folder=results/latest/outside
mkdir -p $folder
cp jobs/outside.toml $folder/
ln -sfn "$data" $folder/data
ln -sfn "$clone/jobs/peers" $folder/peers

# ranks TRIALS COLUMN: a block of the test is one value of the column.
ranks() {
  for score in average_precision f1; do
    echo
    "$figlearn" table "$1" --ranks --balance "$2" --scores $score --decimals 2 --format markdown
  done
}

summarise() {
  "$figlearn" table "$1" --by dataset.group,dataset,method --format csv |
    "$python" jobs/peers_summary.py outside --status "$("$figlearn" status "$1")"
  printf '\n## Mean ranks over the families\n'
  ranks "$1" dataset.group
  printf '\n## Mean ranks over the data sets\n\n'
  echo "Here a large family weighs more. The sets of one family are not independent, so the p-values are too small."
  ranks "$1" dataset
}

run_benchmark outside "Data sets with a known graph" $folder/outside.toml "$@"
cat results/outside.md
exit "$status"
