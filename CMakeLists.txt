cmake_minimum_required(VERSION 3.25)
project(figlearn VERSION 1.0.0 DESCRIPTION "Learns a graph and a filter from signals" LANGUAGES C CXX)

option(FIGLEARN_TESTS "Build the tests and benchmarks" OFF)
option(FIGLEARN_WERROR "Treat the compiler's warnings as errors" OFF)
set(FIGLEARN_FINISHED_BUILD "" CACHE PATH "For pip: a build whose program the wheel takes, so that none is compiled")

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(Wheel)
if(FIGLEARN_FINISHED_BUILD)
  fill_wheel_from(${FIGLEARN_FINISHED_BUILD})
  return()
elseif(SKBUILD)
  fill_wheel_from(${PROJECT_BINARY_DIR})
endif()

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# An installed program finds the libraries it was built with, with no module loaded.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

include(GNUInstallDirs)
include(Dependencies)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -fno-semantic-interposition -ffunction-sections -fdata-sections
                    $<$<BOOL:${FIGLEARN_WERROR}>:-Werror>)
# Without this the library would take in the readers of tables, and Debian's static matio cannot go into it.
add_link_options(LINKER:--gc-sections)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict -Wno-stringop-overflow) # GCC bug 105651: false alarms inside std::string
endif()

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS src/*.cpp drivers/python/helper/*.cpp)
list(FILTER core_sources EXCLUDE REGEX "/src/api/[^/]*$")
add_library(figlearn_core STATIC ${core_sources})
target_include_directories(figlearn_core PUBLIC src)
target_link_libraries(figlearn_core PUBLIC figlearn_dependencies)

# Whatever the build writes before it compiles.
add_custom_target(generated_sources)
add_dependencies(figlearn_core generated_sources)

file(GLOB driver_sources CONFIGURE_DEPENDS drivers/*.cpp)
add_library(figlearn_drivers OBJECT ${driver_sources})
target_link_libraries(figlearn_drivers PRIVATE figlearn_core CLI11::CLI11)
# Of a template that both hold, the linker keeps the first copy, and the core's is the optimised one.
add_executable(figlearn $<TARGET_OBJECTS:figlearn_core> $<TARGET_OBJECTS:figlearn_drivers>)
target_link_libraries(figlearn PRIVATE figlearn_core CLI11::CLI11)
target_link_options(figlearn PRIVATE LINKER:--wrap=malloc,--wrap=calloc,--wrap=free,--wrap=malloc_trim) # for large_blocks.cpp

file(GLOB parts CONFIGURE_DEPENDS cmake/parts/*.cmake)
foreach(part IN LISTS parts)
  include(${part})
endforeach()

if(FIGLEARN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

stop_if_anything_is_missing()
include(Optimisation)
include(Unity)
include(Install)
include(Package)
