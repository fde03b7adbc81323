#!/usr/bin/env bash
# Prints the processor time of the README's two commands in a fresh clone of each commit, and the ratios to the
# first. The Debian packages of every commit must be installed already, so that apt's time is left out.
#
# usage: tests/benchmarks/build_time.sh BASELINE COMMIT...
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$(readlink -f "$0")")/../../jobs/common.sh"
help_if_asked "$@"

work=$(mktemp -d)
echo "The clones and their logs are in $work." >&2

# On a new machine the first command finds no ccache, which an older commit installs with the second.
mkdir "$work/bin"
ln -s /usr/bin/* "$work/bin"
rm -f "$work/bin/ccache"

# seconds_of LOG COMMAND...
seconds_of() {
  local TIMEFORMAT='%U %S'
  { time "${@:2}" >"$1" 2>&1 </dev/null || echo "${*:2} failed; see $1" >&3; } 3>&2 2>&1 | awk '{ print $1 + $2 }'
}

for commit in "$@"; do
  folder=$(mktemp -d -p "$work")
  git clone --quiet "$clone" "$folder"
  git -C "$folder" checkout --quiet "$(git -C "$clone" rev-parse "$commit")"
  first=$(PATH=$work/bin seconds_of "$folder.first" "$folder/jobs/paper-table.sh")
  second=$(seconds_of "$folder.second" "$folder/tests/run.sh")
  echo "$(git -C "$folder" rev-parse --short HEAD) $first $second"
done | awk '
  NR == 1 { first = $2; both = $2 + $3 }
  { printf "%s: the first %.0f s (%.2f), both %.0f s (%.2f)\n", $1, $2, $2 / first, $2 + $3, ($2 + $3) / both }'
