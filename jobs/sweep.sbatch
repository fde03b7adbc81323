#!/usr/bin/env bash
# Runs a sweep on all of the job's tasks, and puts the job back in the queue until the sweep is done.
#
# usage: sbatch [SBATCH_OPTION...] sweep.sbatch SPEC OUT.h5 [RUN_OPTION...]
#
# Ask sbatch for the tasks, as with --ntasks=64: a default here would stay in force beside your options.
# In a job array, %a in an argument is the task's index.
# The program is $FIGLEARN, or else figlearn on PATH or in build/.
#
#SBATCH --job-name=figlearn
#SBATCH --time=1:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

if (($# < 2)) || [[ -z ${SLURM_JOB_ID:-} ]]; then
  echo "usage: sbatch [SBATCH_OPTION...] sweep.sbatch SPEC OUT.h5 [RUN_OPTION...]" >&2
  exit 2
fi
figlearn=${FIGLEARN:-$(command -v figlearn || echo build/figlearn)}
job=$SLURM_JOB_ID
if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then
  job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
  set -- "${@//%a/$SLURM_ARRAY_TASK_ID}"
fi
spec=$1 output=$2
options=()
shift 2
while (($#)); do
  # Only the first turn may start afresh, or redo trials that are not stale.
  case ${SLURM_RESTART_COUNT:-0}:$1 in
    0:* | *:--redo=stale) options+=("$1") ;;
    *:--force | *:--redo=*) ;;
    *:--redo) shift && [[ ${1:-} == stale ]] && options+=(--redo stale) ;;
    *) options+=("$1") ;;
  esac
  shift
done

if ((${SLURM_HET_SIZE:-1} > 1)); then
  echo "sweep.sbatch: this job has $SLURM_HET_SIZE components, and only the first would run; submit it as one" >&2
  exit 2
fi

# The ranks find each other through a process manager, which must be one that their MPI speaks.
if [[ -z ${SLURM_MPI_TYPE:-} ]]; then
  managers=$(srun --mpi=list 2>&1) || true
  [[ $(scontrol show config) =~ MpiDefault\ *=\ ([^[:space:]]*) ]] && default=${BASH_REMATCH[1]} || default=none
  if [[ $("$figlearn" --version) == *"without PMIx"* ]]; then
    [[ $default =~ ^(none|\(null\)|pmix.*)$ && $managers == *pmi2* ]] && export SLURM_MPI_TYPE=pmi2
  else
    [[ $default =~ ^(none|\(null\))$ && $managers == *pmix* ]] && export SLURM_MPI_TYPE=pmix
  fi
fi

# The counts of trials, and of the runs that died with trials in flight. For a few seconds, a dead run on
# another node seems to be running.
progress() {
  local report
  for _ in {1..12}; do
    report=$("$figlearn" status "$output" 2>/dev/null) || true
    [[ $report == *$'\nRunning: '* ]] || break
    sleep 1
  done
  grep -E '^([0-9]+ done, |Deaths: )' <<<"$report" || true
}

deaths_in() {
  local count
  count=$(sed -n 's/^Deaths: \([0-9]*\).*/\1/p' <<<"$1")
  echo "${count:-0}"
}

# The program reads the job's time limit, and saves and ends with status 75 shortly before it. SIGTERM
# is left to end this script, so that scancel does cancel.
before=$(progress)
status=0
# The ranks end together, so --wait ends only those that a dead one left behind. --kill-on-bad-exit would
# also kill ranks that are about to end with the sweep's status, and hide it.
srun --kill-on-bad-exit=0 --wait=10 --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" \
  "$figlearn" run "$spec" -o "$output" "${options[@]}" || status=$?
((status != 0 && status != 2)) || exit $status
after=$(progress)
# srun does not report every death as a signal: not one for lack of memory, for example.
((status == 75 || status > 128 || $(deaths_in "$after") > $(deaths_in "$before"))) || exit $status

if [[ ${SLURM_RESTART_COUNT:-0} != 0 && $after == "$before" ]]; then
  advice="Submit it with a longer --time."
  ((status == 75)) || advice="Its ranks died with status $status."
  echo "sweep.sbatch: no trial finished in this turn, so the job ends. $advice" >&2
  exit 1
fi
echo "sweep.sbatch: trials are left, so job $job goes back in the queue" >&2
scontrol requeue "$job"
exit 75
