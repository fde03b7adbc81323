# What `cmake --install` copies. Nothing installed refers to the prefix, so the tree can be moved.
include(CMakePackageConfigHelpers)

function(write_from_program command file)
  add_custom_command(
    OUTPUT ${file}
    COMMAND figlearn ${command} > ${file}
    DEPENDS figlearn
    VERBATIM)
endfunction()
write_from_program(manual figlearn.1)
write_from_program(completion figlearn.bash)
add_custom_target(manual ALL DEPENDS figlearn.1 figlearn.bash)
# All that is installed, without the tests and tools.
add_custom_target(installable)
add_dependencies(installable figlearn manual)

install(TARGETS figlearn COMPONENT program)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME share)
install(FILES ${PROJECT_BINARY_DIR}/figlearn.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/figlearn.bash
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME figlearn)

# Scripts that build the program belong to the clone.
file(GLOB specs CONFIGURE_DEPENDS jobs/*.toml)
file(GLOB scripts CONFIGURE_DEPENDS jobs/*.sbatch jobs/submit-*.sh jobs/berkeley-earth.sh jobs/export-plot.py)
install(FILES ${specs} DESTINATION ${CMAKE_INSTALL_DATADIR}/figlearn/jobs)
install(PROGRAMS ${scripts} DESTINATION ${CMAKE_INSTALL_DATADIR}/figlearn/jobs)
install(DIRECTORY jobs/hunt jobs/peers DESTINATION ${CMAKE_INSTALL_DATADIR}/figlearn/jobs USE_SOURCE_PERMISSIONS
        PATTERN __pycache__ EXCLUDE)

install(FILES README.md CITATION.cff TYPE DOC)
install(DIRECTORY docs TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)
# Code of these is compiled into the program, so their notices go with it. packaging/notices.py finds conda's.
if(Eigen3_DIR MATCHES "^/usr/")
  foreach(package libcli11-dev libeigen3-dev libfast-float-dev libhwy-dev libjs-vega libmatio-dev nlohmann-json3-dev)
    install(FILES /usr/share/doc/${package}/copyright DESTINATION ${CMAKE_INSTALL_DOCDIR}/third-party
            RENAME ${package} OPTIONAL)
  endforeach()
endif()

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME library)
if(TARGET figlearn_library)
  add_dependencies(installable figlearn_library)
  set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/figlearn)
  install(TARGETS figlearn_library EXPORT figlearn INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(DIRECTORY include/ TYPE INCLUDE)
  install(EXPORT figlearn NAMESPACE figlearn:: FILE figlearnConfig.cmake DESTINATION ${package_folder})
  write_basic_package_version_file(figlearnConfigVersion.cmake COMPATIBILITY SameMajorVersion)
  install(FILES ${PROJECT_BINARY_DIR}/figlearnConfigVersion.cmake DESTINATION ${package_folder})
endif()
