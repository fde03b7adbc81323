#!/usr/bin/env bash
# Installs the Python package into a new virtual environment outside the clone, and tests it there. It packs a
# wheel from build/, which tests/run.sh makes.
#
# usage: tests/python/run.sh [--from-git] [PYTEST_OPTION...]
#   --from-git  install the last commit from the clone's git URL, as a user would; this compiles everything
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$(readlink -f "$0")")/../../jobs/common.sh"
help_if_asked "$@"
cd "$clone"

use_libraries_of_build
make_python_tools
if [[ ${1:-} == --from-git ]]; then
  shift
  package=git+file://$clone
else
  make_wheel
  package=$(echo "$clone"/build/wheel/*.whl)
fi

place=$(mktemp -d)
trap 'rm -rf "$place"' EXIT
cp -r tests/python/*.py tests/formats examples "$place"
cd "$place"
"$clone/build/python/bin/python" -m venv --without-pip environment
# It borrows NumPy and the rest, which take a minute to install.
echo "$clone"/build/python/lib/python*/site-packages >"$(echo environment/lib/python*/site-packages)/tools.pth"
environment/bin/python -m pip install --quiet --disable-pip-version-check "$package"

use_local_mpi
env -u PYTHONPATH PATH="$place/environment/bin:$PATH" python -m pytest test_*.py -q -ra --durations=5 "$@"
