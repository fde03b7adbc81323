# The scripts that serve users' functions become strings in the program.
set(serving_scripts ${PROJECT_SOURCE_DIR}/src/host/serve)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${serving_scripts}.py ${serving_scripts}.R)
file(READ ${serving_scripts}.py serve_python)
file(READ ${serving_scripts}.R serve_r)
file(CONFIGURE OUTPUT generated/serving_script.cpp @ONLY CONTENT [[
#include <string_view>

namespace figlearn::host {
std::string_view serving_script(std::string_view extension) {
  return extension == ".py" ? R"script(@serve_python@)script" : extension == ".r" ? R"script(@serve_r@)script" : "";
}
}
]])
target_sources(figlearn_core PRIVATE ${PROJECT_BINARY_DIR}/generated/serving_script.cpp)
