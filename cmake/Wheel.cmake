# What a wheel holds beside the Python sources: the program inside the package, where it can find libraries by a
# relative path, a script that starts it, and all that any prefix has under share/.
function(fill_wheel_from build)
  foreach(part "program --strip --prefix [[${SKBUILD_PLATLIB_DIR}/figlearn]]" "share --prefix [[${SKBUILD_DATA_DIR}]]")
    install(CODE "execute_process(COMMAND [[${CMAKE_COMMAND}]] --install [[${build}]] --component ${part}
                                  COMMAND_ERROR_IS_FATAL ANY)" COMPONENT wheel)
  endforeach()
  install(PROGRAMS drivers/python/scripts/figlearn DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT wheel)
endfunction()
