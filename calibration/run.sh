#!/usr/bin/env bash
# Fits a classifier of the method `auto` to simulated tables. It rewrites the weights in src/learn/auto, and the
# answers in calibration/ by which a test tells that they still fit their features.
# It takes about 20 minutes on two cores. docs/auto.md and docs/large.md explain the two.
#
# usage: calibration/run.sh [--sparse]
#   --sparse  that of the sparse path, in place of that for small tables
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$(readlink -f "$0")")/../jobs/common.sh"
help_if_asked "$@"
cd "$clone"

case ${1:-} in
  "") trainer=train.py weights=src/learn/auto answers=answers.csv ;;
  --sparse) trainer=train_wide.py weights=src/learn/auto/sparse answers=wide_answers.csv ;;
  *) echo "usage: calibration/run.sh [--sparse]" >&2 && exit 2 ;;
esac

install_what_is_missing benchmark
prepare_build test -DFIGLEARN_TESTS=ON
compile calibration_features
use_local_mpi
OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 "$python" "calibration/$trainer" build/{calibration_features,classifier.inc,answers.csv}
mv build/classifier.inc "$weights/"
mv build/answers.csv "calibration/$answers"
