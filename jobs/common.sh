# shellcheck shell=bash
# What the project's scripts share. The functions that build expect to run at the top of the clone.

clone=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")

# help_if_asked ARGUMENT...: answers --help with the comment at the top of the calling script, and ends it.
help_if_asked() {
  [[ ${1:-} != -h && ${1:-} != --help ]] || exec sed -n '1d; /^#/!q; s/^# \?//p' "$0"
}

# The cores that this process may really use: its affinity mask, within any container's CPU quota.
usable_cores() {
  local cores quota period
  cores=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)
  read -r quota period < <(cat /sys/fs/cgroup/cpu.max /sys/fs/cgroup/cpu/cpu.cfs_{quota,period}_us 2>/dev/null | xargs)
  if [[ $quota =~ ^[0-9]+$ ]] && ((quota < cores * period)); then
    cores=$(((quota + period - 1) / period))
  fi
  echo "$cores"
}

# Without the right to install, the libraries may still be there, from modules or PETSC_DIR. If they
# are not, CMake names them.
install_what_is_missing() {
  jobs/setup.sh "$@" || echo "Going on with what this machine has." >&2
}

# configure [CMAKE_OPTION...]: a new build/ compiles each folder as one unit, which takes less than half
# the time; one that exists keeps its settings.
configure() {
  local defaults=()
  if [[ ! -f build/CMakeCache.txt ]]; then
    defaults=(-DCMAKE_UNITY_BUILD=ON)
    command -v ninja >/dev/null && defaults+=(-G Ninja)
  fi
  cmake -S . -B build --log-level=WARNING "${defaults[@]}" "$@" >&2
}

# compile TARGET: a compiler can take a gigabyte, so a large login node is not filled.
compile() {
  local cores
  cores=$(usable_cores)
  cmake --build build --parallel $((cores < 8 ? cores : 8)) --target "$1" >&2
}

# start_job ARGUMENT...: the opening of a script that runs a sweep. It answers --help, goes to the top of
# the clone, builds build/figlearn and makes results/latest/.
start_job() {
  help_if_asked "$@"
  cd "$clone" || exit
  install_what_is_missing build
  configure -DCMAKE_BUILD_TYPE=Release
  compile figlearn
  mkdir -p results/latest
}

use_local_mpi() {
  set -a
  # shellcheck source=jobs/local-mpi.env
  source "$clone/jobs/local-mpi.env"
  set +a
}

# on_every_core COMMAND...: all ranks are on this machine. Naming its slots keeps mpirun from counting
# cores in its own way.
on_every_core() (
  cores=$(usable_cores)
  use_local_mpi
  exec mpirun -host "localhost:$cores" -n "$cores" "$@"
)
