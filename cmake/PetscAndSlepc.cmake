# Gives PkgConfig::PETSC and PkgConfig::SLEPC: the copies that PETSC_DIR, PETSC_ARCH and SLEPC_DIR name, as
# CMake or environment variables, and else those that pkg-config knows.
foreach(name PETSC_DIR PETSC_ARCH SLEPC_DIR)
  set(${name} "$ENV{${name}}" CACHE STRING "As in PETSc's manual; empty to ask pkg-config")
endforeach()

# A copy that the user named is never silently replaced by the system's.
function(search_first variable module)
  if(NOT ${variable})
    return()
  endif()
  set(root "${${variable}}")
  foreach(folder "${root}/${PETSC_ARCH}/lib/pkgconfig" "${root}/lib/pkgconfig" "${root}/lib64/pkgconfig")
    if(EXISTS "${folder}/${module}.pc")
      set(ENV{PKG_CONFIG_PATH} "${folder}:$ENV{PKG_CONFIG_PATH}")
      return()
    endif()
  endforeach()
  set(chosen "${variable} is \"${root}\" and PETSC_ARCH is \"${PETSC_ARCH}\"")
  # Forgotten, so that a corrected environment is read the next time.
  foreach(name PETSC_DIR PETSC_ARCH SLEPC_DIR)
    unset(${name} CACHE)
  endforeach()
  message(FATAL_ERROR "${chosen}, but there is no lib/pkgconfig/${module}.pc there. Name a finished build or "
                      "an installation, or unset ${variable} to use the system's or conda-forge's.")
endfunction()

search_first(SLEPC_DIR slepc)
search_first(PETSC_DIR PETSc)

# CMake asks pkg-config again only when the question changes, and the folders are no part of the question.
if(NOT "${PETSC_DIR}|${PETSC_ARCH}|${SLEPC_DIR}" STREQUAL "${FIGLEARN_SOLVERS_SOUGHT}")
  set(FIGLEARN_SOLVERS_SOUGHT "${PETSC_DIR}|${PETSC_ARCH}|${SLEPC_DIR}" CACHE INTERNAL "")
  get_cmake_property(answers CACHE_VARIABLES)
  list(FILTER answers INCLUDE REGEX "^(pkgcfg_lib_(PETSC|SLEPC)_|(PETSC|SLEPC)_FOUND$)")
  foreach(answer IN LISTS answers)
    unset(${answer} CACHE)
  endforeach()
endif()

pkg_check_modules(PETSC QUIET IMPORTED_TARGET PETSc>=3.18)
need(PETSC_FOUND "PETSc 3.18" DEBIAN libpetsc-real-dev HINT "set PETSC_DIR and PETSC_ARCH")
pkg_check_modules(SLEPC QUIET IMPORTED_TARGET slepc>=3.18)
need(SLEPC_FOUND "SLEPc 3.18" DEBIAN libslepc-real-dev HINT "set SLEPC_DIR")

if(PETSC_FOUND AND SLEPC_FOUND)
  message(STATUS "PETSc ${PETSC_VERSION}: ${PETSC_PREFIX}")
  message(STATUS "SLEPc ${SLEPC_VERSION}: ${SLEPC_PREFIX}")
  find_file(petsc_settings petscconf.h HINTS ${PETSC_INCLUDE_DIRS} NO_CACHE REQUIRED)
  file(STRINGS ${petsc_settings} unfit
       REGEX "^#define PETSC_(USE_COMPLEX|USE_REAL_(SINGLE|__FLOAT128|__FP16)|HAVE_MPIUNI) ")
  if(unfit)
    note_missing(PETSc)
    message(FATAL_ERROR "FiGLearn needs a PETSc with MPI and real numbers in double precision, but "
                        "${petsc_settings} has\n  ${unfit}\nName another with PETSC_DIR and PETSC_ARCH.")
  endif()
endif()
