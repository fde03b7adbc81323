#!/usr/bin/env bash
# Installs what is missing, builds, and runs the unit, end-to-end, packaging and Python tests.
#
# usage: tests/run.sh [CMAKE_OPTION...]
#   FIGLEARN_LIBRARIES=conda takes the libraries from conda-forge, as happens anyway where the system's will not do.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$(readlink -f "$0")")/../jobs/common.sh"
help_if_asked "$@"
cd "$clone"

prepare_build test -DFIGLEARN_TESTS=ON "$@"
compile all

reports=$PWD/build/test-reports
rm -rf "$reports"
status=0
GTEST_OUTPUT=xml:$reports/ ctest --test-dir build --parallel "$(usable_cores)" --output-on-failure \
  --no-tests=error --timeout 600 || status=1
for suite in end_to_end package; do
  "$python" -m pytest "tests/$suite" -q -ra --durations=5 --junitxml="$reports/$suite.xml" || status=1
done
tests/python/run.sh --junitxml="$reports/python.xml" || status=1
"$python" tests/support/totals.py "$reports"/*.xml || status=1
exit $status
