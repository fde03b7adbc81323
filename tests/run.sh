#!/usr/bin/env bash
# Installs what is missing, builds, and runs the unit, end-to-end, packaging and Python tests.
#
# usage: tests/run.sh [CMAKE_OPTION...]
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$(readlink -f "$0")")/../jobs/common.sh"
help_if_asked "$@"
cd "$clone"

install_what_is_missing build test
configure -DFIGLEARN_TESTS=ON "$@"
compile all

# Debian's Python packages are for Debian's Python, whichever comes first on PATH.
python=${PYTHON:-/usr/bin/python3}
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
