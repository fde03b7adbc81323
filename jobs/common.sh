# shellcheck shell=bash
# What the project's scripts share. The functions that build expect to run at the top of the clone.

clone=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
# Debian's Python packages are for Debian's Python, whichever comes first on PATH.
python=${PYTHON:-/usr/bin/python3}
# shellcheck source=jobs/libraries.sh
source "$clone/jobs/libraries.sh"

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

# install_what_is_missing GROUP...: for what a script can do without, or may find elsewhere.
install_what_is_missing() {
  jobs/setup.sh "$@" || echo "Going on with what this machine has." >&2
}

# A compiler can take two gigabytes, so a large login node is not filled.
compilers_at_once() {
  local cores
  cores=$(usable_cores)
  echo $((cores < 8 ? cores : 8))
}

compile() {
  cmake --build build --parallel "$(compilers_at_once)" --target "$1" >&2
}

# Makes build/python, a virtual environment with PyPI's packages that build, check and test the Python package.
make_python_tools() {
  local wanted=tests/python/requirements.txt
  # Only the modules that are used get compiled, at their first import.
  unset PYTHONDONTWRITEBYTECODE
  cmp -s $wanted build/python/requirements.txt && return
  "$python" -m venv --clear build/python &&
    build/python/bin/pip install --quiet --disable-pip-version-check --no-compile --requirement $wanted >&2 &&
    cp $wanted build/python/
}

# Installs the peers' packages: Debian's, and PyPI's into build/peers, whose Python then runs their functions.
use_peers() {
  local wanted=jobs/peers/requirements.txt
  install_what_is_missing peers
  [[ -z ${FIGLEARN_PYTHON:-} ]] || return 0
  export FIGLEARN_PYTHON=$clone/build/peers/bin/python
  cmp -s $wanted build/peers/requirements.txt && return
  { "$python" -m venv --clear --system-site-packages build/peers &&
    build/peers/bin/pip install --quiet --disable-pip-version-check --requirement $wanted >&2 &&
    cp $wanted build/peers/; } || FIGLEARN_PYTHON=$python
}

# Packs the program of build/ and the Python package into a wheel, and unpacks that into build/wheel/unpacked.
make_wheel() {
  make_python_tools
  rm -rf build/wheel
  build/python/bin/pip wheel . --quiet --disable-pip-version-check --no-deps --no-build-isolation \
    --wheel-dir build/wheel -Ccmake.define.FIGLEARN_FINISHED_BUILD="$clone/build" -Cbuild.targets=all >&2 &&
    build/python/bin/python -m zipfile --extract build/wheel/*.whl build/wheel/unpacked &&
    chmod +x build/wheel/unpacked/figlearn/bin/figlearn
}

# start_job ARGUMENT...: the opening of a script that runs a sweep. It answers --help, goes to the top of
# the clone, makes results/latest/ and sets $figlearn to the program: $FIGLEARN, or else one that it builds.
start_job() {
  help_if_asked "$@"
  figlearn=build/figlearn
  if [[ -n ${FIGLEARN:-} ]]; then
    figlearn=$(type -P "$FIGLEARN") || { echo "FIGLEARN names no program: $FIGLEARN" >&2 && exit 2; }
    figlearn=$(readlink -f "$figlearn")
    # Nothing will be built, so the system may have no Python of its own.
    command -v "$python" >/dev/null || python=python3
  fi
  cd "$clone" || exit
  mkdir -p results/latest
  [[ -z ${FIGLEARN:-} ]] || return 0
  prepare_build build -DCMAKE_BUILD_TYPE=Release
  compile installable
}

use_local_mpi() {
  set -a
  # shellcheck source=jobs/local-mpi.env
  source "$clone/jobs/local-mpi.env"
  set +a
}

# run_on_every_core RUN_ARGUMENT...: under the MPI that the program was built with, where that is known and the
# arguments ask for no ranks of their own. Naming the slots keeps mpirun from counting cores in its own way.
run_on_every_core() (
  if [[ " $*" == *" -j"* || " $*" == *" --jobs"* ]]; then exec "$figlearn" run "$@"; fi
  cores=$(usable_cores)
  [[ -z ${FIGLEARN:-} ]] || exec "$figlearn" run --jobs "$cores" "$@"
  use_local_mpi
  exec mpirun -host "localhost:$cores" -n "$cores" "$figlearn" run "$@"
)

# run_benchmark NAME TITLE SPEC [RUN_OPTION...]: runs the spec into results/latest/NAME.h5, and rewrites
# results/NAME.md with what the calling script's `summarise TRIALS` prints. Sets $status to that of the sweep.
run_benchmark() {
  local name=$1 title=$2 trials=results/latest/$1.h5
  status=0
  run_on_every_core "$3" -o "$trials" "${@:4}" >&2 || status=$?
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
