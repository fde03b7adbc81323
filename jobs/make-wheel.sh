#!/usr/bin/env bash
# Writes to dist/ a wheel that needs nothing but Python 3.11 or later: it holds the program, its libraries, an MPI
# with its launcher, and their notices. It needs micromamba, mamba or conda, and no root.
#
# usage: jobs/make-wheel.sh
#   It works in build-wheel/, where a second call finds PETSc and SLEPc built.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$(readlink -f "$0")")/common.sh"
help_if_asked "$@"
cd "$clone"

petsc=petsc-3.25.4 slepc=slepc-3.25.2
work=$clone/build-wheel
solvers=$work/$petsc-$slepc
pip=("$work/python/bin/pip" --quiet --disable-pip-version-check)

# conda-forge's PETSc loads a dozen solvers that FiGLearn never calls. Among them are FFTW, which is under the
# GPL, and ParMETIS, which may not be passed on. This one has none, and is linked in.
build_solvers() (
  rm -rf "$solvers" "$work/sources"
  "${pip[@]}" download --no-deps --no-build-isolation --no-binary :all: --dest "$work/sources" \
    "${petsc/-/==}" "${slepc/-/==}"
  cd "$work/sources"
  for name in $petsc $slepc; do tar -xzf "$name.tar.gz"; done
  cd $petsc
  "$python" configure --prefix="$solvers" --with-cc="$CC" --with-cxx=0 --with-fc=0 --with-x=0 --with-debugging=0 \
    --with-shared-libraries=0 --with-pic=0 --with-make-np="$(compilers_at_once)" COPTFLAGS="-O2 -fPIC" \
    --with-mpi-include="$conda_libraries/include" --with-mpi-lib="$conda_libraries/lib/libmpi.so" \
    --with-blaslapack-lib="$conda_libraries/lib/libopenblas.so"
  make all install
  # Built as C alone, it leaves these two undefined for callers in C++.
  printf '#define %s\n' 'PETSC_FUNCTION_NAME_CXX __func__' 'PETSC_CXX_RESTRICT __restrict' >>"$solvers/include/petscconf.h"
  cd ../$slepc
  export PETSC_DIR=$solvers SLEPC_DIR=$PWD
  "$python" configure --prefix="$solvers"
  make all install
  mkdir -p "$solvers"/notices/{$petsc,$slepc}
  cp ../$petsc/LICENSE "$solvers/notices/$petsc"
  cp LICENSE.md "$solvers/notices/$slepc"
)

use_conda_libraries
use_local_mpi
"$python" -m venv "$work/python"
"${pip[@]}" install --constraint tests/python/requirements.txt scikit-build-core setuptools wheel
if [[ ! -f $solvers/notices/$slepc/LICENSE.md ]]; then
  echo "Building PETSc and SLEPc, which takes some minutes; the log is $work/solvers.log" >&2
  build_solvers >"$work/solvers.log"
fi

rm -rf "$work/plain"
"${pip[@]}" wheel . --no-deps --no-build-isolation --wheel-dir "$work/plain" -Cbuild-dir="$work/build" \
  -Cbuild.tool-args="-j$(compilers_at_once)" -Ccmake.define.{PETSC_DIR,SLEPC_DIR}="$solvers"
"$work/python/bin/python" packaging/bundle.py "$work"/plain/*.whl "$conda_libraries" "$solvers/notices" dist
