#!/usr/bin/env bash
# Installs the last commit in each way that needs no root, as a user with none, in a bare Debian that it makes.
# It needs root itself, micromamba on PATH, and for `slurm` what tests/run.sh builds. All take about an hour.
#
# usage: tests/install/run.sh [CHECK...]
#   table   jobs/paper-table.sh in a fresh clone, on a system with no library, compiler or Python
#   tests   after that, tests/run.sh there
#   wheel   makes the wheel there; where there is only Python, it runs the paper's table and the package's tests
#   conda   makes the conda package there, installs it from its channel, and runs the package's tests
#   slurm   the wheel and the conda package continue this clone's sweep on the two nodes of a real SLURM
#
# It works in build-install/. `table` starts afresh, and the others go on from what is there.
# WHEEL names a wheel to check in place of making one.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$(readlink -f "$0")")/../../jobs/common.sh"
help_if_asked "$@"
[[ -z ${WHEEL:-} ]] || WHEEL=$(readlink -f "$WHEEL")
cd "$clone"
PATH=$PATH:/usr/sbin:/sbin

work=$clone/build-install
# It has this path in both systems, so that what is installed there also runs under this machine's SLURM.
home=$work/home
user=54321

# make_system NAME [DEBOOTSTRAP_OPTION...]
make_system() {
  local root=$work/$1
  [[ ! -e $root/finished ]] || return 0
  rm -rf --one-file-system "$root"
  mkdir -p "$work/debs"
  # shellcheck source=/dev/null
  unshare --mount debootstrap --variant=minbase --cache-dir="$work/debs" "${@:2}" \
    "$(source /etc/os-release && echo "$VERSION_CODENAME")" "$root" >"$root.log"
  echo "user:x:$user:$user::$home:/bin/bash" >>"$root/etc/passwd"
  echo "user:x:$user:" >>"$root/etc/group"
  # It reaches the registries as this machine does.
  cp -rL /etc/{resolv.conf,hosts} "$root/etc"
  # Its own certificates are links, which cp would follow out of it.
  rm -rf "$root/etc/ssl/certs"
  mkdir -p "$root/etc/ssl" "$root$home"
  cp -rL /etc/ssl/certs "$root/etc/ssl"
  touch "$root/finished"
}

# as_user SYSTEM SCRIPT: runs it in the home folder.
as_user() {
  local root=$work/$1 passed
  mapfile -t passed < <(env | grep -iE '^(\w*_proxy|\w*(cert|ca_bundle)\w*|pip_index_url|openblas_\w*)=')
  # shellcheck disable=SC2016
  unshare --mount sh -ec 'for folder in /proc /sys /dev "$1"; do mount --rbind "$folder" "$0$folder"; done
    shift && exec "$@"' "$root" "$home" chroot --userspec=$user:$user "$root" \
    env -i -C "$home" "${passed[@]}" HOME="$home" LANG=C.UTF-8 PATH="$home/bin:/usr/bin:/bin" \
    bash -euo pipefail -c "$2" </dev/null
}

# The 36 figures of the paper, in a results file that this program reads.
expect_the_papers_figures() {
  as_user "$1" "$2 table $3 --format csv --scores f1,precision,recall,accuracy" | awk -F, '
    NR == FNR { for (k = 1; k <= 4; ++k) published[$1, $2, k] = $(k + 2); next }
    FNR > 1 { for (k = 1; k <= 4; ++k) near += ($(2 * k + 3) - published[$1, $2, k]) ^ 2 <= 0.01 ^ 2 }
    END { print near " of the 36 figures are within 0.01"; exit near != 36 }' results/published.csv -
}

# test_package SYSTEM PREFIX: with the Python of that prefix, which has the package.
test_package() {
  as_user "$1" "PATH=\$PWD/$2/bin:\$PATH
    rm -rf testing && mkdir testing && cp -r clone/{tests/python/*.py,tests/formats,examples} testing
    grep -vE '^(mypy|ruff|pip|scikit-build-core)=' clone/tests/python/requirements.txt >testing/requirements.txt
    cd testing && python -m pip install --quiet --no-compile --requirement requirements.txt
    set -a && source ../clone/jobs/local-mpi.env && set +a
    python -m pytest test_*.py -q -ra"
}

check_table() {
  rm -rf --one-file-system "$home"
  mkdir -p "$home/bin"
  cp "$(type -P micromamba)" "$home/bin"
  git clone --quiet --no-hardlinks "$clone" "$home/clone"
  chown -R $user:$user "$home"
  as_user bare 'clone/jobs/paper-table.sh; test -s clone/results/latest/paper.html'
  expect_the_papers_figures bare clone/build/figlearn clone/results/latest/paper.h5
}

check_tests() {
  as_user bare clone/tests/run.sh
}

check_wheel() {
  make_system python --include=python3-venv
  as_user bare 'mkdir -p clone/dist && rm -f clone/dist/*.whl'
  if [[ -n ${WHEEL:-} ]]; then
    cp "$WHEEL" "$home/clone/dist"
  else
    as_user bare clone/jobs/make-wheel.sh
    # The libraries that it was built from must be out of reach.
    mv "$home"/clone/build-libraries{,.hidden}
    trap 'mv "$home"/clone/build-libraries{.hidden,}' EXIT
  fi
  as_user python 'rm -rf wheel wheel.h5 wheel.html && python3 -m venv wheel
    time timeout 60 wheel/bin/pip install --quiet clone/dist/*.whl
    wheel/bin/figlearn run -j 2 wheel/share/figlearn/jobs/paper.toml -o wheel.h5
    wheel/bin/figlearn report wheel.h5 -o wheel.html'
  expect_the_papers_figures python wheel/bin/figlearn wheel.h5
  test_package python wheel
  # Here the user also has an MPI of their own.
  as_user bare 'rm -rf wheel-on-conda && micromamba create -qy -p ./wheel-on-conda -c conda-forge python=3.14 pip openmpi
    wheel-on-conda/bin/pip install --quiet clone/dist/*.whl'
  test_package bare wheel-on-conda
}

check_conda() {
  as_user bare 'clone/jobs/make-conda-package.sh
    rm -rf conda
    micromamba create -qy -p ./conda -c ~/clone/dist/channel -c conda-forge figlearn python=3.13 pip'
  test_package bare conda
}

check_slurm() {
  FIGLEARN_OTHER_BUILDS="$home/wheel/bin/figlearn:$home/conda/bin/figlearn" \
    tests/slurm/run.sh -k other_build
}

checks=("$@")
((${#checks[@]})) || checks=(table tests wheel conda slurm)
for name in "${checks[@]}"; do
  declare -F "check_$name" >/dev/null || { echo "tests/install/run.sh: no check '$name'; see --help" >&2 && exit 2; }
done
((EUID == 0)) || { echo "tests/install/run.sh: making a system takes root; run this with sudo" >&2 && exit 1; }
command -v micromamba >/dev/null || refuse_without_conda

jobs/setup.sh install
make_system bare
for name in "${checks[@]}"; do
  printf '\n== %s\n' "$name"
  start=$SECONDS
  ("check_$name")
  echo "== $name passed, in $((SECONDS - start)) s"
done
