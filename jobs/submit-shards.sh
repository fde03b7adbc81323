#!/usr/bin/env bash
# Submits a sweep as a job array of shards, and a job that merges them once they have all ended.
#
# usage: submit-shards.sh [SBATCH_OPTION...] COUNT SPEC OUT.h5 [RUN_OPTION...]
#   Write sbatch's options as --name=value. A shard has one task unless they ask for more. The shards are
#   kept in OUT.shards/, so the same command goes on with those that are unfinished. SPEC and OUT.h5 are named
#   from this folder, also with --chdir.
set -euo pipefail
[[ ${1:-} != -h && ${1:-} != --help ]] || exec sed -n '2,7s/^# \?//p' "$0"
jobs=$(dirname "$(readlink -f "$0")")

refuse() {
  echo "submit-shards: $1" >&2
  exit 2
}

shard_options=()
merge_options=()
place=
while [[ ${1:-} == -* ]]; do
  case $1 in
    # These say who pays and where to run, and so hold for the merge too.
    --account=* | --partition=* | --qos=* | --reservation=* | --constraint=* | --wckey=* | --export=*)
      merge_options+=("$1")
      ;;
    --chd*) place=$PWD/ ;;
    --*) ;;
    *) refuse "write sbatch's option $1 in its long form, --name=value" ;;
  esac
  shard_options+=("$1")
  shift
done
[[ $# -ge 3 && $1 =~ ^[1-9][0-9]*$ ]] || refuse "give the number of shards, the spec and the output; see --help"
count=$1 spec=$2 output=$3
# The files are named from here, wherever the jobs are to run.
if [[ -n $place ]]; then
  [[ $spec == /* ]] || spec=$place$spec
  [[ $output == /* ]] || output=$place$output
  if program=$(type -P "${FIGLEARN:-figlearn}" || type -P "${FIGLEARN:-build/figlearn}"); then
    [[ $program == /* ]] || export FIGLEARN=$place$program
  fi
fi
[[ -r $spec ]] || refuse "cannot read $spec"
[[ ! -e $output ]] || refuse "$output exists; to merge again, move it away"

folder=${output%.h5}.shards
mkdir -p "$folder"
shards=()
for ((index = 0; index < count; ++index)); do shards+=("$folder/$index-of-$count.h5"); done

array=$(sbatch --parsable --array="0-$((count - 1))" --output="$folder/%a-of-$count.log" "${shard_options[@]}" \
  "$jobs/sweep.sbatch" "$spec" "$folder/%a-of-$count.h5" --shard "%a/$count" "${@:4}")
# With --clusters the answer is JOB;CLUSTER, and a job can wait only for one on its own cluster.
[[ $array != *\;* ]] || merge_options+=("--clusters=${array#*;}")
# After any end, since a shard with a failed trial ends with status 1 and is finished all the same.
merge=$(sbatch --parsable --dependency="afterany:${array%%;*}" --output="$folder/merge.log" "${merge_options[@]}" \
  "$jobs/merge.sbatch" "$output" "${shards[@]}")
echo "Submitted the shards as job $array and their merge as job $merge; the logs go to $folder/."
