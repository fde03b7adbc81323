#!/usr/bin/env bash
# Fits the classifier of the method `auto` to simulated tables, and rewrites src/learn/auto/classifier.inc
# and calibration/answers.csv, by which a test tells that the weights still fit their features.
# It takes about 20 minutes on two cores. docs/auto.md explains it.
#
# usage: calibration/run.sh
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$(readlink -f "$0")")/../jobs/common.sh"
help_if_asked "$@"
cd "$clone"

install_what_is_missing benchmark
prepare_build test -DFIGLEARN_TESTS=ON
compile calibration_features
use_local_mpi
OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 "$python" calibration/train.py build/{calibration_features,classifier.inc,answers.csv}
mv build/classifier.inc src/learn/auto/
mv build/answers.csv calibration/
