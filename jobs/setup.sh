#!/usr/bin/env bash
# Installs the Debian packages that FiGLearn needs and that this machine lacks.
#
# usage: jobs/setup.sh [--list] [GROUP...]
#   GROUP   build (the default), test, lint, benchmark, peers, slurm, install, or all
#   --list  print the groups' packages and install nothing
set -euo pipefail

# The one list of Debian's packages, as environment.yml is of conda-forge's. `.ci/check_packages.py` compares it with
# what is really used.
declare -A packages=(
  [build]="
    g++ clang libomp-dev cmake ninja-build pkgconf git dpkg-dev file
    libopenmpi-dev openmpi-bin libboost-dev libboost-serialization-dev
    libpetsc-real-dev libslepc-real-dev libopenblas-dev libopenblas-pthread-dev
    libeigen3-dev libhwy-dev
    libhdf5-openmpi-dev libnetcdf-dev libnetcdf-mpi-dev libmatio-dev zlib1g-dev libzip-dev
    libexpat1-dev libtomlplusplus-dev libuchardet-dev libfast-float-dev nlohmann-json3-dev
    libcli11-dev libfmt-dev libjs-vega python3-venv"
  [test]="
    libgtest-dev libgmock-dev librapidcheck-dev libbenchmark-dev
    hdf5-tools netcdf-bin man-db procps
    python3 python3-pytest python3-numpy python3-scipy python3-h5py python3-netcdf4
    python3-pandas python3-tables python3-openpyxl python3-xlsxwriter
    python3-selenium chromium chromium-driver"
  [lint]="
    clang-format clang-tidy libclang-rt-dev shellcheck flake8 mypy
    nodejs eslint node-typescript r-base-core r-cran-lintr"
  [benchmark]="
    libbenchmark-dev python3 python3-numpy python3-scipy python3-h5py python3-torch
    python3-pandas python3-sklearn python3-statsmodels python3-networkx python3-matplotlib python3-pil"
  [peers]="
    python3 python3-venv python3-numpy python3-scipy python3-sklearn python3-statsmodels
    r-base-core r-cran-huge r-cran-qgraph r-cran-corpcor r-cran-fdrtool"
  [slurm]="
    slurmctld slurmd munge slurm-client iproute2"
  [install]="
    debootstrap git"
)
# These bring daemons. The tests run private copies; the machine's own must stay off.
daemons=" munge slurmctld slurmd slurm-client "

fail() {
  echo "setup: $1" >&2
  exit "${2:-1}"
}

is_installed() {
  [[ $(dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null) =~ (^|$'\n')installed ]]
}

apt_options=()
apt_get() {
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 \
    -o Acquire::Retries=3 -o Dpkg::Use-Pty=0 "${apt_options[@]}" "$@" </dev/null >&2
}

# apt installs nothing if one package is not to be had, so then each gets a call of its own.
unavailable=()
install_packages() {
  local package
  apt_get install --no-install-recommends "$@" && return
  for package in "$@"; do
    apt_get install --no-install-recommends "$package" || unavailable+=("$package")
  done
}

# Debian's install scripts start and enable a service through these four commands. Shadowing them
# for one call of apt changes nothing on the machine, so an interrupted set-up leaves nothing behind.
install_without_services() {
  local command
  shadow=$(mktemp -d)
  trap 'rm -rf "$shadow"' EXIT
  for command in invoke-rc.d update-rc.d deb-systemd-invoke deb-systemd-helper; do
    ln -s /bin/true "$shadow/$command"
  done
  apt_options=(-o "DPkg::Path=$shadow:/usr/sbin:/usr/bin:/sbin:/bin")
  install_packages "$@"
}

list_only=false
groups=()
for argument in "$@"; do
  case $argument in
    --list) list_only=true ;;
    -h | --help) exec sed -n '2,6s/^# \?//p' "$0" ;;
    all) groups+=("${!packages[@]}") ;;
    build | test | lint | benchmark | peers | slurm | install) groups+=("$argument") ;;
    *) fail "no group '$argument'; choose from build, test, lint, benchmark, peers, slurm, install and all" 2 ;;
  esac
done
mapfile -t wanted < <(
  for group in "${groups[@]:-build}"; do echo "${packages[$group]}"; done | grep -oE '[^ ]+' | sort -u
)
if $list_only; then
  printf '%s\n' "${wanted[@]}"
  exit 0
fi

command -v apt-get >/dev/null ||
  fail "this machine has no apt-get, so nothing was installed; docs/install.md lists what the build needs"

missing=() missing_daemons=() missing_others=()
for package in "${wanted[@]}"; do
  is_installed "$package" && continue
  missing+=("$package")
  if [[ $daemons == *" $package "* ]]; then
    missing_daemons+=("$package")
  else
    missing_others+=("$package")
  fi
done
((${#missing[@]})) || exit 0

as_root=()
if (($(id -u) != 0)); then
  as_root=(sudo)
  { sudo -n true || { [[ -t 0 ]] && sudo -v; }; } 2>/dev/null ||
    fail "packages are missing, and installing them takes root or sudo. Ask an administrator to run
  apt-get install --no-install-recommends ${missing[*]}
or take them from conda-forge, as docs/install.md describes."
fi

echo "setup: installing ${missing[*]}" >&2
apt_get update || echo "setup: could not refresh every package list; trying with those at hand" >&2
((${#missing_others[@]} == 0)) || install_packages "${missing_others[@]}"
((${#missing_daemons[@]} == 0)) || install_without_services "${missing_daemons[@]}"
((${#unavailable[@]} == 0)) || fail "could not install ${unavailable[*]}; the rest is installed"
