# shellcheck shell=bash
# Chooses where the build's libraries come from, the system or conda-forge, and configures build/ with them.
# common.sh reads this file. Its functions expect to run at the top of the clone.

conda_libraries=${clone:?}/build-libraries

conda_program() {
  # conda's own shell function hides the program, and names it in this variable.
  type -P micromamba || type -P mamba || type -P conda || type -P "${MAMBA_EXE:-${CONDA_EXE:-}}"
}

refuse_without_conda() {
  cat >&2 <<TEXT
FiGLearn can take its libraries from conda-forge, with no root. That needs micromamba, mamba or conda on PATH, and
none is there. Try \`module avail conda\`, or install micromamba, which is one file, into your home folder:
https://mamba.readthedocs.io/en/latest/installation/micromamba-installation.html
Then run this command again. docs/install.md gives the other ways.
TEXT
  exit 1
}

# make_conda_environment FOLDER FILE: unless the folder was made, in this place and to the end, from that file.
make_conda_environment() {
  local folder=$1 program wanted
  wanted=$(echo "# $folder" && cat "$2")
  [[ $(cat "$folder/made-from.yml" 2>/dev/null) != "$wanted" ]] || return 0
  program=$(conda_program) || refuse_without_conda
  echo "Installing the packages of $2 from conda-forge into $folder." >&2
  rm -rf "$folder"
  # Home folders on clusters are small, so the downloads stay in the clone too unless the user names a place.
  # The packages must run on any node, and not only on processors as new as this one.
  CONDA_OVERRIDE_ARCHSPEC=$HOSTTYPE CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true \
    CONDA_PKGS_DIRS=${CONDA_PKGS_DIRS:-$clone/build-downloads} \
    "$program" env create --quiet --prefix "$folder" --file "$2" >&2 </dev/null || exit
  echo "$wanted" >"$folder/made-from.yml"
}

# Whatever modules have set must not mix the site's libraries with these.
use_conda_libraries() {
  make_conda_environment "$conda_libraries" environment.yml
  unset PETSC_DIR PETSC_ARCH SLEPC_DIR MPI_HOME MPI_ROOT I_MPI_ROOT HDF5_ROOT HDF5_DIR Boost_ROOT BOOST_ROOT \
    CPATH C_INCLUDE_PATH CPLUS_INCLUDE_PATH LIBRARY_PATH LD_LIBRARY_PATH LD_RUN_PATH CFLAGS CXXFLAGS LDFLAGS \
    PKG_CONFIG_PATH PYTHONPATH PYTHONHOME
  export FIGLEARN_LIBRARIES=conda PATH=$conda_libraries/bin:$PATH CMAKE_PREFIX_PATH=$conda_libraries \
    CC=$conda_libraries/bin/gcc CXX=$conda_libraries/bin/g++ PYTHONNOUSERSITE=1
  python=$conda_libraries/bin/python
}

was_built_with_conda() {
  grep -qsE '^CMAKE_CXX_COMPILER:[A-Z]+=.*/build-libraries/' build/CMakeCache.txt
}

# configure [CMAKE_OPTION...]: a new build/ is compiled in large units, and by Clang if the system has it with its
# OpenMP and nobody chose a compiler. Each of the two saves much time. A build/ that exists keeps its settings.
configure() {
  local defaults=()
  if [[ ! -f build/CMakeCache.txt ]]; then
    defaults=(-DCMAKE_UNITY_BUILD=ON)
    command -v ninja >/dev/null && defaults+=(-G Ninja)
    [[ -z ${CXX:-} && $(type -P clang++) == "$(dirname "$(type -P c++)")"/* ]] &&
      clang++ -fopenmp -x c++ -o /dev/null - <<<$'#include <span>\nint main() {}' 2>/dev/null &&
      defaults+=(-DCMAKE_CXX_COMPILER=clang++)
  fi
  cmake -S . -B build --log-level=WARNING "${defaults[@]}" "$@" >&2
}

forget_configuration() {
  rm -rf build/{CMakeCache.txt,CMakeFiles,python}
}

is_new_enough_cmake() {
  [[ $1 =~ ([0-9]+)\.([0-9]+) ]] && ((BASH_REMATCH[1] * 100 + BASH_REMATCH[2] >= 325))
}

# configure_with_system GROUP [CMAKE_OPTION...]: returns 1 if the system lacks something that is needed, and 2 if it
# lacks only an optional part. Any other fault ends the script.
configure_with_system() {
  local offered
  offered=$(LC_ALL=C apt-cache policy cmake 2>/dev/null | grep 'Candidate: [0-9]') || true
  # A release with too old a CMake has too old a PETSc as well, so nothing is installed there.
  if [[ -z $offered ]] || is_new_enough_cmake "$offered"; then jobs/setup.sh build "$1" || true; fi
  is_new_enough_cmake "$(cmake --version 2>/dev/null)" || return 1
  [[ -n $(type -P "${CXX:-c++}" clang++) || -f build/CMakeCache.txt || ${CXX:-} == *" "* ]] || return 1
  if ! configure "${@:2}"; then
    [[ -s build/missing.txt ]] && return 1
    exit 1
  fi
  local module
  [[ $1 != test ]] || for module in pytest scipy h5py netCDF4 pandas tables openpyxl xlsxwriter; do
    "$python" -c "import importlib.util as u; exit(not u.find_spec('$module'))" 2>/dev/null ||
      echo "Python's $module" >>build/missing.txt
  done
  [[ ! -s build/missing.txt ]] || return 2
}

# prepare_build GROUP [CMAKE_OPTION...]: gets what that group of setup.sh holds, and configures build/.
prepare_build() {
  local route=${FIGLEARN_LIBRARIES:-} lack=0
  [[ $route =~ ^(|conda|system)$ ]] || { echo "FIGLEARN_LIBRARIES must be conda or system, not '$route'" >&2 && exit 2; }
  if was_built_with_conda; then
    route=${route:-conda}
    [[ $route == conda ]] || forget_configuration
  elif [[ -x build/figlearn ]]; then
    route=${route:-system}
  fi
  if [[ $route != conda ]]; then
    configure_with_system "$@" || lack=$?
    ((lack != 0)) || return 0
    if ((lack == 2)) && { [[ $route == system ]] || ! conda_program >/dev/null; }; then
      echo "Going on without $(paste -sd, build/missing.txt)." >&2
      return 0
    fi
    echo "This system's tools or libraries are missing or too old; docs/install.md lists them." >&2
    [[ $route != system ]] || { echo "FIGLEARN_LIBRARIES=conda takes them from conda-forge." >&2 && exit 1; }
  fi
  use_conda_libraries
  { was_built_with_conda && [[ build/CMakeCache.txt -nt $conda_libraries/made-from.yml ]]; } || forget_configuration
  configure -DCMAKE_INSTALL_RPATH="$conda_libraries/lib" "${@:2}"
}

# use_libraries_of_build: for a script that runs what build/ holds, with the same Python and MPI.
use_libraries_of_build() {
  ! was_built_with_conda || use_conda_libraries
}
