#!/usr/bin/env bash
# Repeats the paper's comparison with every method's threshold tuned on held-out repeats, and rewrites
# results/paper-tuned.md. The trials go to results/latest/paper-tuned.h5.
#
# usage: jobs/paper-tuned.sh [OPTION...]
#   The options go to `figlearn run`. A second call goes on where the first ended; --force starts again.
#   FIGLEARN names a program to use in place of building one.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$(readlink -f "$0")")/common.sh"
start_job "$@"

tuned_table() {
  "$figlearn" table "$@" --tune held-out --per filter,nodes --mark --chance --decimals 3 --format markdown 2>&1
}

# Adds a last column to a table whose first two are the filter and the method.
beside_published() {
  awk -F' *[|,] *' '
    NR == FNR { sub(/-paper/, ""); published[$1, $2] = sprintf("%.3f", $3); next }
    !/^[|]/ { print; next }
    { print $0, (FNR == 1 ? "published F1" : FNR == 2 ? "---:" : published[$2, $3]), "|" }' results/published.csv -
}

summarise() {
  echo "The last column is **published** in Table 1 of Minder et al. (2020), for reference. There each method had one fixed"
  echo "threshold, and the baselines were [the paper's versions](../docs/baselines.md#the-papers-versions) of \`gsi\` and \`cgl\`."
  echo
  tuned_table "$1" --intervals --columns filter,method,f1,precision,recall,accuracy | beside_published
  printf '\n## By size\n\n'
  tuned_table "$1" --by filter,nodes,method --scores f1 --columns filter,nodes,method,f1,setting | grep '^|'
}

run_benchmark paper-tuned "The paper's comparison, tuned fairly" jobs/paper-tuned.toml "$@"
sed '/^## By size/,$d' results/paper-tuned.md
exit "$status"
