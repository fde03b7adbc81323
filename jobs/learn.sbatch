#!/usr/bin/env bash
# Shares one fit among all of the job's tasks, and puts the job back in the queue until the model is written.
#
# usage: sbatch [SBATCH_OPTION...] learn.sbatch DATA MODEL.h5 [LEARN_OPTION...]
#
# Ask sbatch for the tasks, as with --ntasks=64: a default here would stay in force beside your options.
# Further tables of a study go among the options. The program is $FIGLEARN, or else figlearn on PATH or in build/.
#
#SBATCH --job-name=figlearn-learn
#SBATCH --time=1:00:00
#SBATCH --signal=USR1@60
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

if (($# < 2)) || [[ -z ${SLURM_JOB_ID:-} ]]; then
  echo "usage: sbatch [SBATCH_OPTION...] learn.sbatch DATA MODEL.h5 [LEARN_OPTION...]" >&2
  exit 2
fi
figlearn=${FIGLEARN:-$(command -v figlearn || echo build/figlearn)}
data=$1 model=$2
shift 2

if ((${SLURM_HET_SIZE:-1} > 1)); then
  echo "learn.sbatch: this job has $SLURM_HET_SIZE components, and only the first would run; submit it as one" >&2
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

progress() {
  cksum "$model.checkpoint" 2>/dev/null || true
}

# SLURM sends SIGUSR1 a minute or two before the time limit, and the program then saves and ends with status
# 75. SIGTERM is left to end this script, so that scancel does cancel.
before=$(progress)
status=0
# The ranks end together, so --wait ends only those that a dead one left behind.
srun --kill-on-bad-exit=0 --wait=10 --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" \
  "$figlearn" learn --distributed "$data" -o "$model" "$@" || status=$?
((status == 75 || status > 128)) || exit $status

if [[ ${SLURM_RESTART_COUNT:-0} != 0 && $(progress) == "$before" ]]; then
  advice="Submit it with a longer --time."
  ((status == 75)) || advice="Its ranks died with status $status."
  echo "learn.sbatch: no progress was saved in this turn, so the job ends. $advice" >&2
  exit 1
fi
echo "learn.sbatch: the fit is not finished, so job $SLURM_JOB_ID goes back in the queue" >&2
scontrol requeue "$SLURM_JOB_ID"
exit 75
