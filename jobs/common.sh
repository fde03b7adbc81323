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

# With this, the Python package's build reuses what build/ compiled.
cache_launcher() {
  local sloppiness=pch_defines,time_macros,include_file_mtime,include_file_ctime IFS=';'
  local words=(env "CCACHE_DIR=$clone/build/ccache" "CCACHE_BASEDIR=$clone" CCACHE_MAXSIZE=1G CCACHE_DEPEND=1
    "CCACHE_SLOPPINESS=$sloppiness" ccache)
  echo "${words[*]}"
}

# configure [CMAKE_OPTION...]: a new build/ compiles each folder as one unit, which takes less than half
# the time; one that exists keeps its settings.
configure() {
  local defaults=()
  if [[ ! -f build/CMakeCache.txt ]]; then
    defaults=(-DCMAKE_UNITY_BUILD=ON)
    command -v ninja >/dev/null && defaults+=(-G Ninja)
    command -v ccache >/dev/null && defaults+=("-DCMAKE_CXX_COMPILER_LAUNCHER=$(cache_launcher)")
  fi
  cmake -S . -B build --log-level=WARNING "${defaults[@]}" "$@" >&2
}

# compile TARGET: a compiler can take a gigabyte, so a large login node is not filled.
compile() {
  local cores
  cores=$(usable_cores)
  cmake --build build --parallel $((cores < 8 ? cores : 8)) --target "$1" >&2
}

# Makes build/python, a virtual environment with PyPI's packages that build, check and test the Python package.
make_python_tools() {
  local wanted=tests/python/requirements.txt
  cmp -s $wanted build/python/requirements.txt && return
  "${PYTHON:-/usr/bin/python3}" -m venv --clear build/python &&
    build/python/bin/pip install --quiet --disable-pip-version-check --requirement $wanted >&2 &&
    cp $wanted build/python/
}

# Builds the Python package's wheel with the settings of build/, and unpacks it into build/wheel/unpacked.
make_wheel() {
  local settings
  mapfile -t settings < <(
    sed -nE 's/^(CMAKE_(C|CXX)_COMPILER(_LAUNCHER)?|FIGLEARN_WERROR):[A-Z]+=/-Ccmake.define.\1=/p' build/CMakeCache.txt
  )
  make_python_tools
  rm -rf build/wheel
  # Only at the same depth as build/ are the compiler's commands the same.
  build/python/bin/pip wheel . --quiet --disable-pip-version-check --no-deps --no-build-isolation \
    --wheel-dir build/wheel -Cbuild-dir=build-wheel "${settings[@]}" >&2 &&
    build/python/bin/python -m zipfile --extract build/wheel/*.whl build/wheel/unpacked
}

# start_job ARGUMENT...: the opening of a script that runs a sweep. It answers --help, goes to the top of
# the clone, makes results/latest/ and sets $figlearn to the program: $FIGLEARN, or else one that it builds.
start_job() {
  help_if_asked "$@"
  figlearn=build/figlearn
  if [[ -n ${FIGLEARN:-} ]]; then
    figlearn=$(type -P "$FIGLEARN") || { echo "FIGLEARN names no program: $FIGLEARN" >&2 && exit 2; }
    figlearn=$(readlink -f "$figlearn")
  fi
  cd "$clone" || exit
  mkdir -p results/latest
  [[ -z ${FIGLEARN:-} ]] || return 0
  install_what_is_missing build
  configure -DCMAKE_BUILD_TYPE=Release
  compile installable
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

# run_benchmark NAME TITLE SPEC [RUN_OPTION...]: runs the spec into results/latest/NAME.h5, and rewrites
# results/NAME.md with what the calling script's `summarise TRIALS` prints. Sets $status to that of the sweep.
run_benchmark() {
  local name=$1 title=$2 trials=results/latest/$1.h5
  status=0
  on_every_core "$figlearn" run "$3" -o "$trials" "${@:4}" >&2 || status=$?
  # Failed trials belong in the summary; a sweep that ended early does not.
  ((status <= 1)) || exit $status
  "$figlearn" status "$trials" >&2
  {
    echo "# $title"
    echo
    echo "Written by \`jobs/$name.sh\` from \`jobs/$name.toml\`; [the manual](../docs/benchmark.md) gives the method."
    echo "Times are from one core of this processor: $(LC_ALL=C lscpu | sed -n 's/^Model name: *//p' | head -n 1)."
    echo
    summarise "$trials"
  } >"results/latest/$name.md"
  mv "results/latest/$name.md" "results/$name.md"
}
