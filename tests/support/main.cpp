#include <gmock/gmock.h>

#include <cstdlib>

#include "linalg/runtime.hpp"

int main(int argc, char** argv) {
  // Property tests are seeded; set RC_PARAMS to explore other cases.
  setenv("RC_PARAMS", "seed=1 max_success=100", 0);
  testing::InitGoogleMock(&argc, argv);
  figlearn::use_threads(1);
  figlearn::start_solvers();
  return RUN_ALL_TESTS();
}
