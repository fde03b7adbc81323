# The shared library figlearn::figlearn. It exports src/api alone, and its users need no other package.
file(GLOB api_sources CONFIGURE_DEPENDS src/api/*.cpp)
if(NOT api_sources)
  return()
endif()

add_library(figlearn_library SHARED ${api_sources})
add_library(figlearn::figlearn ALIAS figlearn_library)
set_target_properties(
  figlearn_library
  PROPERTIES OUTPUT_NAME figlearn
             EXPORT_NAME figlearn
             VERSION ${PROJECT_VERSION}
             SOVERSION ${PROJECT_VERSION_MAJOR}
             VISIBILITY_INLINES_HIDDEN ON)
target_include_directories(figlearn_library PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(figlearn_library INTERFACE cxx_std_17)
target_link_libraries(figlearn_library PRIVATE figlearn_core)
target_link_options(figlearn_library PRIVATE LINKER:--exclude-libs,ALL LINKER:--no-undefined)
