# The program that calibration/run.sh draws on. It is built with the tests so that it stays in step.
if(FIGLEARN_TESTS)
  add_executable(calibration_features ${PROJECT_SOURCE_DIR}/calibration/features.cpp)
  target_link_libraries(calibration_features PRIVATE figlearn_core)
endif()
