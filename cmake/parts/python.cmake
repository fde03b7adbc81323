# The Python package's extension module. pyproject.toml turns it on, and installs the component `python`.
option(FIGLEARN_PYTHON "Build the Python package's module" OFF)

# Debian's static matio cannot go into a shared object. The module has a copy of this file without it.
set(matlab_reader ${PROJECT_SOURCE_DIR}/src/data/array/matlab5.cpp)
set_source_files_properties(${matlab_reader} PROPERTIES UNITY_GROUP matlab_reader)
if(NOT FIGLEARN_PYTHON)
  return()
endif()

find_package(Python 3.11 QUIET COMPONENTS Interpreter Development.Module)
need(Python_FOUND "Python 3.11 with its headers" DEBIAN python3-dev)
stop_if_anything_is_missing()
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

# Our warnings and unity builds are not for nanobind's own sources.
nanobind_build_library(nanobind-static AS_SYSINCLUDE)
set_target_properties(nanobind-static PROPERTIES UNITY_BUILD OFF EXPORT_COMPILE_COMMANDS OFF)
target_compile_options(nanobind-static PRIVATE -w)

file(GLOB module_sources CONFIGURE_DEPENDS drivers/python/core/*.cpp)
nanobind_add_module(_core NB_STATIC NB_SUPPRESS_WARNINGS NOMINSIZE ${module_sources} ${matlab_reader})
target_link_libraries(_core PRIVATE figlearn_core)
target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)

add_custom_target(python_package)
add_dependencies(python_package _core figlearn)
if(SKBUILD)
  install(TARGETS _core LIBRARY DESTINATION figlearn COMPONENT python)
  install(TARGETS figlearn RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT python)
endif()
