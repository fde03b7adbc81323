# Finds the libraries that every build needs, and gathers them in the target figlearn_dependencies.
include(Missing)

if(CMAKE_CXX_COMPILER_ID MATCHES "^(GNU|Clang)$" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 11)
  need(FALSE "a C++20 compiler, such as GCC 12 or Clang 14" DEBIAN clang HINT "set CXX")
endif()

find_package(Threads REQUIRED)
find_package(PkgConfig QUIET)
need(PKG_CONFIG_FOUND "pkg-config" DEBIAN pkgconf)
stop_if_anything_is_missing()

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS C CXX)
need(MPI_FOUND "MPI" DEBIAN libopenmpi-dev HINT "put mpicc on PATH, or set MPI_HOME")

include(PetscAndSlepc)
include(Blas)

# Debian's PETSc loads the parallel HDF5, and one program must not hold two.
option(HDF5_PREFER_PARALLEL "Choose the HDF5 that is built for MPI where there are two" ON)
find_package(HDF5 QUIET COMPONENTS C)
# H5Pset_file_locking came to each of the two series in these releases.
if(HDF5_VERSION VERSION_LESS 1.10.7 OR (HDF5_VERSION VERSION_GREATER_EQUAL 1.11 AND HDF5_VERSION VERSION_LESS 1.12.1))
  set(HDF5_FOUND FALSE)
endif()
need(HDF5_FOUND "HDF5 1.10.7, but not 1.12.0" DEBIAN libhdf5-openmpi-dev HINT "set HDF5_ROOT")

find_package(Boost 1.74 QUIET CONFIG COMPONENTS serialization)
need(Boost_FOUND "Boost.Serialization 1.74" DEBIAN libboost-serialization-dev HINT "set Boost_ROOT")

# Eigen 5 refuses a request for 3.4, and 3.4.0 a request for a range.
find_package(Eigen3 QUIET NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  set(Eigen3_FOUND FALSE)
endif()
need(Eigen3_FOUND "Eigen 3.4" DEBIAN libeigen3-dev)

pkg_check_modules(HWY QUIET IMPORTED_TARGET libhwy>=1.0)
need(HWY_FOUND "Highway 1.0" DEBIAN libhwy-dev)

find_package(ZLIB QUIET)
need(ZLIB_FOUND "zlib" DEBIAN zlib1g-dev)

find_package(fmt 9 QUIET)
need(fmt_FOUND "fmt 9" DEBIAN libfmt-dev)

find_package(tomlplusplus 3 QUIET)
need(tomlplusplus_FOUND "toml++ 3" DEBIAN libtomlplusplus-dev)

find_package(nlohmann_json 3.9 QUIET)
need(nlohmann_json_FOUND "nlohmann/json 3.9" DEBIAN nlohmann-json3-dev)

find_package(CLI11 2 QUIET)
need(CLI11_FOUND "CLI11 2" DEBIAN libcli11-dev)

add_library(figlearn_dependencies INTERFACE)
# Eigen sends its products to BLAS, and so leaves the threads to that.
target_compile_definitions(figlearn_dependencies INTERFACE EIGEN_USE_BLAS EIGEN_DONT_PARALLELIZE EIGEN_MPL2_ONLY)
# The BLAS comes first, so that PETSc and SLEPc call it too, whichever they were built with.
target_link_libraries(
  figlearn_dependencies
  INTERFACE figlearn_blas PkgConfig::SLEPC PkgConfig::PETSC Eigen3::Eigen PkgConfig::HWY HDF5::HDF5
            Boost::serialization MPI::MPI_CXX Threads::Threads ZLIB::ZLIB fmt::fmt
            tomlplusplus::tomlplusplus nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS})
