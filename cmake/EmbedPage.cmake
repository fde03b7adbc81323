# A script: writes OUTPUT, the C++ source of report/page_template.hpp, from the folders PAGE and VEGA.
cmake_minimum_required(VERSION 3.25)

function(append_script variable path)
  file(READ ${path} text)
  string(REGEX REPLACE "//# sourceMappingURL=[^\n]*" "" text "${text}")
  if(text MATCHES "</[sS][cC][rR][iI][pP][tT]|<!--")
    message(FATAL_ERROR "${path} cannot stand inside a <script> element")
  endif()
  set(${variable} "${${variable}}${text}\n" PARENT_SCOPE)
endfunction()

function(read_vega)
  if(EXISTS ${VEGA}/vega.min.js)
    append_script(vega ${VEGA}/vega.min.js)
    return(PROPAGATE vega)
  endif()
  append_script(vega ${PAGE}/link_vega.js)
  string(APPEND vega "const vega = linkVega({\n")
  foreach(module canvas dataflow encode event-selector expression force format functions loader parser runtime
                 scale scenegraph selection statistics time transforms util view view-transforms)
    string(APPEND vega "\"vega-${module}\"(exports, module, require) {\n")
    append_script(vega ${VEGA}/vega-${module}.min.js)
    string(APPEND vega "},\n")
  endforeach()
  string(APPEND vega "});")
  return(PROPAGATE vega)
endfunction()

if(VEGA)
  read_vega()
  set(scripts "\"use strict\";\n")
  foreach(name elements theme marks figure score_plots fit_plots layout graph_plots sweep_sections
               change_sections series_plots model_sections comparison_sections main)
    append_script(scripts ${PAGE}/${name}.js)
  endforeach()
  file(READ ${PAGE}/page.css style)
  # The data's place ends one literal and begins the next.
  set(data ")page\"sv, R\"page(")
  file(READ ${PAGE}/page.html html)
  string(CONFIGURE "${html}" html @ONLY)
  set(result "PageTemplate{R\"page(${html})page\"sv}")
else()
  set(result "std::nullopt")
endif()

file(WRITE ${OUTPUT} "#include \"report/page_template.hpp\"

std::optional<figlearn::PageTemplate> figlearn::page_template() {
  using namespace std::string_view_literals;
  return ${result};
}
")
