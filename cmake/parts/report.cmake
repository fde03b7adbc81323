# The report's page: its HTML, style, scripts and Vega become one string in the program.
option(FIGLEARN_REPORT "Build the `report` command's page, if Vega is found" ON)
find_path(
  FIGLEARN_VEGA_DIR
  NAMES vega.min.js vega-view.min.js
  PATHS ${CMAKE_SYSTEM_PREFIX_PATH}
  PATH_SUFFIXES share/javascript/vega lib/node_modules/vega-cli/node_modules/vega/build
  NO_CMAKE_FIND_ROOT_PATH
  DOC "The folder of Vega 5: Debian's modules, or the bundle vega.min.js")
set(vega_folder "")
if(FIGLEARN_REPORT AND FIGLEARN_VEGA_DIR)
  set(vega_folder ${FIGLEARN_VEGA_DIR})
elseif(FIGLEARN_REPORT)
  note_missing(Vega)
  message(WARNING "Vega was not found, so `figlearn report` will not work; all else will. Install libjs-vega, "
                  "or set FIGLEARN_VEGA_DIR to a folder that holds vega.min.js (`npm install vega@5`).")
endif()

set(page_folder ${PROJECT_SOURCE_DIR}/src/report/page)
set(page_source ${PROJECT_BINARY_DIR}/generated/page_template.cpp)
file(GLOB page_files CONFIGURE_DEPENDS ${page_folder}/*.js ${page_folder}/*.css ${page_folder}/*.html)
if(vega_folder)
  file(GLOB vega_files ${vega_folder}/vega*.min.js)
endif()
add_custom_command(
  OUTPUT ${page_source}
  COMMAND ${CMAKE_COMMAND} -DPAGE=${page_folder} -DVEGA=${vega_folder} -DOUTPUT=${page_source} -P
          ${PROJECT_SOURCE_DIR}/cmake/EmbedPage.cmake
  DEPENDS ${page_files} ${vega_files} ${PROJECT_SOURCE_DIR}/cmake/EmbedPage.cmake
  COMMENT "Embedding the report's page"
  VERBATIM)
target_sources(figlearn_core PRIVATE ${page_source})
set_source_files_properties(${page_source} PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
