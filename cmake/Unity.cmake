# Under CMAKE_UNITY_BUILD many sources are one translation unit, which reads the libraries' headers and
# instantiates their templates once. Names that are local to a file must therefore be unique in their unit.

# The unit of a source, by its path in the clone. Clang's time grows in step with a unit, so it gets a few large
# ones. GCC's grows faster, and it gets one for each folder.
function(unit_of path result)
  cmake_path(GET path PARENT_PATH unit)
  if(CMAKE_CXX_COMPILER_ID MATCHES Clang AND unit MATCHES "^(src|drivers/python)")
    string(REGEX REPLACE "^src/(linalg|stats|graph|table|learn|model).*" maths unit ${unit})
    string(REGEX REPLACE "^(src|drivers).*" others unit ${unit})
  endif()
  string(MAKE_C_IDENTIFIER ${unit} ${result})
  return(PROPAGATE ${result})
endfunction()

function(compile_in_units target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  # GCC takes each included source for a header, where a member of a file-local type would be a fault.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(IS_PREFIX PROJECT_BINARY_DIR ${source} is_generated)
    if(is_generated OR NOT EXISTS ${source})
      continue()
    endif()
    # A file of Highway kernels includes itself once for each instruction set, so it stays alone.
    file(STRINGS ${source} includes_itself REGEX "define HWY_TARGET_INCLUDE")
    if(NOT includes_itself)
      cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE path)
      unit_of(${path} group)
      set_source_files_properties(${source} TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
endfunction()

function(compile_all_in_units directory)
  get_directory_property(targets DIRECTORY ${directory} BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    get_target_property(is_unity ${target} UNITY_BUILD)
    if(is_unity)
      compile_in_units(${target})
    endif()
  endforeach()
  get_directory_property(children DIRECTORY ${directory} SUBDIRECTORIES)
  foreach(child IN LISTS children)
    compile_all_in_units(${child})
  endforeach()
endfunction()

compile_all_in_units(${PROJECT_SOURCE_DIR})

# Where units are many, Eigen would still be read for each. Files with flags of their own cannot share a
# precompiled header.
if(CMAKE_UNITY_BUILD)
  set(common_headers <Eigen/Core> <algorithm> <chrono> <filesystem> <fmt/format.h> <functional> <map> <variant>)
  if(NOT CMAKE_CXX_COMPILER_ID MATCHES Clang)
    target_precompile_headers(figlearn_core PRIVATE ${common_headers})
  endif()
  set_source_files_properties(src/learn/figlearn/tuned/algebra.cpp src/learn/figlearn/tuned/kernels.cpp
                              PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
  get_property(unit_tests GLOBAL PROPERTY unit_tests)
  list(POP_BACK unit_tests first_test)
  if(first_test)
    target_precompile_headers(${first_test} PRIVATE ${common_headers} <gmock/gmock.h> <rapidcheck.h>)
  endif()
  foreach(test IN LISTS unit_tests)
    target_precompile_headers(${test} REUSE_FROM ${first_test})
  endforeach()
endif()
