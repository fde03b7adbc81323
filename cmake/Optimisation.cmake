# How hard a release is optimised. Optimising is two thirds of a build's time, and most of the code is far from
# any inner loop. tests/benchmarks/compare.py tells what a change here costs at run time.
if(NOT CMAKE_BUILD_TYPE STREQUAL "Release")
  return()
endif()

# The drivers only parse flags and print, and CLI11 is slow to optimise. Every allocation passes large_blocks.cpp.
target_compile_options(figlearn_drivers PRIVATE -O0 -Wno-cpp) # Some PETSc asks for _FORTIFY_SOURCE, which then warns.
set_property(SOURCE drivers/large_blocks.cpp APPEND PROPERTY COMPILE_OPTIONS -O2)

if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  # Loops are still vectorised, and what is marked `inline`, as all of Eigen is, keeps its own limit.
  target_compile_options(figlearn_core PRIVATE -O2 -fno-unroll-loops "SHELL:-mllvm -inlinedefault-threshold=60")
  set_property(SOURCE src/learn/figlearn/tuned/kernels.cpp src/learn/figlearn/tuned/algebra.cpp APPEND
               PROPERTY COMPILE_OPTIONS -O3 -funroll-loops)
endif()
