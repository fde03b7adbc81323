#include <gtest/gtest.h>

#include <cmath>

#include "graph/filters/filter.hpp"
#include "support/matrices.hpp"

namespace figlearn {
namespace {

TEST(FilterKinds, HaveTheValuesOfTheirFormulas) {
  struct Expected {
    const char* kind;
    std::vector<std::string> settings;
    std::vector<double> gains;
  };
  // The eigenvalues' mean is 2, and their variance 8/3.
  const Array eigenvalues{{0, 2, 4}};
  const double bell = std::exp(-0.75);
  const std::vector<Expected> table{
      {"frequency-scaling", {"scale=2"}, {0, 0.25, 0.125}},
      {"frequency-shifting", {"shift=4"}, {0.25, 1.0 / 6, 0.125}},
      {"variance-shifting", {"shift=3"}, {3, 3.5, 3.25}},
      {"hop", {"hops=3"}, {0, 1.0 / 8, 1.0 / 64}},
      {"diffusion", {}, {1, 0.6, 0.2}},
      {"cosine", {"reach=1"}, {1, std::sqrt(0.5), 0}},
      {"power", {"shift=2", "exponent=2"}, {4, 16, 36}},
      {"bandpass", {}, {0.2 + bell, 1.2, 0.2 + bell}},
      {"bandpass", {"offset=1.224744871391589", "width=0.5", "floor=0"}, {std::exp(-12), std::exp(-3), 1}},
      {"polynomial", {"coefficients=[1, -2, 3]"}, {1, 9, 41}},
      {"polynomial", {"coefficients=[1, -2, 3]", "relative=true"}, {1, 0.75, 2}},
  };
  for (const Expected& row : table) {
    const Array gains = make_filter(row.kind, row.settings).response(eigenvalues);
    EXPECT_LE(testing::largest_difference(gains, as_array(row.gains)), 1e-12) << row.kind;
  }
}

TEST(FilterKinds, HaveTheSlopesOfFiniteDifferences) {
  const Array eigenvalues{{0, 0.3, 1.7, 4, 11}};
  constexpr double step = 1e-6;
  for (const FilterKind& kind : filter_kinds()) {
    const Curve curve = make_filter(kind.name).curve(eigenvalues);
    for (const double x : values_of(eigenvalues).subspan(1)) {
      EXPECT_NEAR(curve.slope(x), (curve.gain(x + step) - curve.gain(x - step)) / (2 * step), 1e-6)
          << kind.name;
    }
  }
}

TEST(FilterKinds, TreatARoundedZeroAsZeroAndAcceptAGraphWithoutEdges) {
  for (const FilterKind& kind : filter_kinds()) {
    const Filter filter = make_filter(kind.name);
    EXPECT_TRUE(filter.response(Array::Zero(3)).allFinite()) << kind.name;
    const Curve curve = filter.curve(Array{{0, 1, 5}});
    for (const double zero : {-1e-7, 1e-7}) EXPECT_NEAR(curve.gain(zero), curve.gain(0), 1e-6) << kind.name;
  }
}

}  // namespace
}  // namespace figlearn
