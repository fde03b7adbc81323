#include "learn/figlearn/start.hpp"

#include "learn/figlearn/cases.hpp"

namespace figlearn::wasserstein {
namespace {

TEST(PapersStart, IsWhatPyTorchDraws) {
  struct Reference {
    Index nodes;
    double first_weight;
    double last_bias;
  };
  for (const Reference& reference :
       {Reference{30, -0.992560, -0.033699}, {50, 0.299946, -0.038405}, {70, 0.778764, 0.161037}}) {
    const Start start = draw_start(reference.nodes, {});
    EXPECT_EQ(start.logits.size(), count_pairs(reference.nodes));
    EXPECT_EQ(start.network.size(), 7);
    EXPECT_NEAR(start.logits[0], -0.073935, 1e-6);
    EXPECT_NEAR(start.network.front().weights(0, 0), reference.first_weight, 1e-6);
    EXPECT_NEAR(start.network.back().biases(Eigen::indexing::last), reference.last_bias, 1e-6);
  }
}

TEST(Target, SquaresToTheCovariance) {
  const Case drawn = draw_case(9, 100);
  const Matrix root = covariance_root(drawn.moments.covariance, 0);
  EXPECT_LT(largest_difference(root * root, drawn.moments.covariance), 1e-12);
}

TEST(Target, DropsSmallAndNegativeEigenvalues) {
  const Matrix covariance = Vector{{4, 0.01, 4e-4, -1e-17}}.asDiagonal();
  const Array roots = covariance_root(covariance, Settings().rank_cut).diagonal();
  EXPECT_LT(largest_difference(roots, Array{{2, 0.1, 0, 0}}), 1e-14);
  EXPECT_EQ(covariance_root(covariance, 0)(3, 3), 0);
}

}  // namespace
}  // namespace figlearn::wasserstein
