# The tuned kernels share a large fit among threads. Only one file needs the compiler's flag.
find_package(OpenMP QUIET COMPONENTS CXX)
need(OpenMP_CXX_FOUND "the compiler's OpenMP" DEBIAN libomp-dev)
set_source_files_properties(src/learn/figlearn/tuned/algebra.cpp PROPERTIES COMPILE_OPTIONS "${OpenMP_CXX_FLAGS}")
target_link_libraries(figlearn_core PUBLIC ${OpenMP_CXX_LIBRARIES})
