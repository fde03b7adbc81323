#!/usr/bin/env bash
# Runs the paper's trials afresh, and rewrites paper.h5, paper.md and paper.svg in this folder.
set -euo pipefail
cd "$(dirname "$(readlink -f "$0")")/.."

jobs/paper-table.sh --force >/dev/null
cp results/latest/paper.h5 results/paper.h5
jobs/export-plot.py results/latest/paper.html spread >results/latest/paper.svg
mv results/latest/paper.svg results/paper.svg

{
  echo "# The paper's table, regenerated"
  echo
  echo "Means over 60 trials a row, from \`paper.h5\`; \`update.sh\` writes both. The figures in brackets are those"
  echo "**published** in Table 1 of Minder et al. (2020), for reference."
  echo
  echo "| filter | method | F1 | precision | recall | accuracy |"
  echo "|---|---|---|---|---|---|"
  # In the table's CSV a score stands in every other column from the fifth on, before its interval.
  "${FIGLEARN:-build/figlearn}" table results/paper.h5 --format csv --scores f1,precision,recall,accuracy | awk -F, '
    NR == FNR { for (k = 1; k <= 4; ++k) published[$1, $2, k] = $(k + 2); next }
    FNR > 1 {
      printf "| %s | `%s` |", $1, $2
      for (k = 1; k <= 4; ++k) {
        ours = $(2 * k + 3); theirs = published[$1, $2, k]
        printf " %.4f (%.4f) |", ours, theirs
        gap = ours > theirs ? ours - theirs : theirs - ours
        if (gap > largest) largest = gap
      }
      print ""
    }
    END { printf "\nThe largest difference is %.4f.\n", largest }' results/published.csv -
} >results/latest/paper.md
mv results/latest/paper.md results/paper.md
cat results/paper.md
