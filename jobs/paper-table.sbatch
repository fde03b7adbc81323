#!/usr/bin/env bash
# Regenerates Table 1 of the paper as a SLURM job. The table ends the job's log; paper.h5 and paper.html
# go to results/latest/ in the folder that it is submitted from.
#
# usage: sbatch [SBATCH_OPTION...] paper-table.sbatch [RUN_OPTION...]
#
# It takes a few minutes on one task; ask sbatch for more, as with --ntasks=8.
# The program is $FIGLEARN, or else figlearn on PATH or in build/.
#
#SBATCH --job-name=figlearn-paper
#SBATCH --time=0:15:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

export FIGLEARN=${FIGLEARN:-$(command -v figlearn || echo build/figlearn)}
# SLURM runs a copy of this script, but remembers where the original is. Before version 23.02 the arguments
# follow that path.
script=$(squeue --noheader --jobs="${SLURM_JOB_ID:?submit this script with sbatch}" --format=%o | sed -n 1p)
while [[ ! -f $script && $script == *" "* ]]; do script=${script% *}; done
jobs=$(dirname "$(readlink -f "$script")")

mkdir -p results/latest
bash "$jobs/sweep.sbatch" "$jobs/paper.toml" results/latest/paper.h5 "$@"
"$FIGLEARN" report results/latest/paper.h5 -o results/latest/paper.html --force
"$FIGLEARN" table results/latest/paper.h5
