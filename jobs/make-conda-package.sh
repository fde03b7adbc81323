#!/usr/bin/env bash
# Builds and tests the conda package of packaging/conda/, and leaves it in the channel dist/channel/. It needs
# micromamba, mamba or conda, and no root.
#
# usage: jobs/make-conda-package.sh [RATTLER_BUILD_OPTION...]
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$(readlink -f "$0")")/common.sh"
help_if_asked "$@"
cd "$clone"

work=$clone/build-conda-package
make_conda_environment "$work/builder" packaging/conda/builder.yml
PATH=$work/builder/bin:$PATH rattler-build build --recipe packaging/conda --channel conda-forge \
  --output-dir dist/channel --log-style plain "$@" >&2
echo "Install it with: micromamba create -n figlearn -c $clone/dist/channel -c conda-forge figlearn"
