# Collects what is missing, so that one message names all of it and says how to get it.
include_guard(GLOBAL)

# By this file the scripts of jobs/ tell that libraries, or parts that are optional, were not found.
file(REMOVE ${PROJECT_BINARY_DIR}/missing.txt)
function(note_missing name)
  file(APPEND ${PROJECT_BINARY_DIR}/missing.txt "${name}\n")
endfunction()

# need(<variable that says it was found> <name> DEBIAN <package>... [HINT <how to point to a copy>])
function(need found name)
  cmake_parse_arguments(PARSE_ARGV 2 source "" HINT DEBIAN)
  if(${found})
    return()
  endif()
  note_missing(${name})
  if(source_HINT)
    string(APPEND name " (for a copy of your own, ${source_HINT})")
  endif()
  set_property(GLOBAL APPEND_STRING PROPERTY missing_names "  ${name}\n")
  set_property(GLOBAL APPEND PROPERTY missing_packages ${source_DEBIAN})
endfunction()

function(stop_if_anything_is_missing)
  get_property(names GLOBAL PROPERTY missing_names)
  get_property(packages GLOBAL PROPERTY missing_packages)
  if(names)
    list(JOIN packages " " packages)
    message(FATAL_ERROR "FiGLearn needs these, in the version named or a later one:\n${names}"
                        "On Debian, run jobs/setup.sh or\n  apt-get install ${packages}\n"
                        "Elsewhere, take them from conda-forge, load their modules, or add their prefixes to "
                        "CMAKE_PREFIX_PATH. See docs/install.md.")
  endif()
endfunction()
