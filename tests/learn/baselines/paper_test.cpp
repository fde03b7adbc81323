#include "learn/baselines/paper.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <algorithm>
#include <sstream>

#include "base/errors.hpp"
#include "learn/baselines/pivoting.hpp"
#include "problems.hpp"
#include "support/files.hpp"
#include "support/matrices.hpp"

namespace figlearn::baselines {
namespace {

using testing::relative_distance;

TEST(PaperBaselines, MatchEveryReferenceTrial) {
  const auto path = testing::reference_file("paper-trials.csv");
  if (!std::filesystem::exists(path))
    GTEST_SKIP() << "FIGLEARN_REFERENCE_DATA does not name a folder with paper-trials.csv";
  std::string text = testing::read_file(path);
  std::replace(text.begin(), text.end(), ',', ' ');
  std::istringstream rows(text.substr(text.find('\n')));
  std::string method;
  std::string filter;
  std::size_t nodes = 0;
  std::uint32_t repeat = 0;
  Scores expected;
  int compared = 0;
  while (rows >> method >> filter >> nodes >> repeat >> expected.f1 >> expected.precision >>
         expected.recall >> expected.accuracy) {
    if (method == "figlearn") continue;
    SCOPED_TRACE(::testing::Message() << method << ' ' << filter << ' ' << nodes << ' ' << repeat);
    const Scores scores = paper_case(filter, nodes, repeat).score(method);
    ++compared;
    if (method == "gsi-paper" && filter == "heat" && nodes == 70) {
      // Θ becomes singular in these, and rounding decides in which cycle a factorisation fails.
      EXPECT_NEAR(scores.f1, expected.f1, 0.025);
      continue;
    }
    EXPECT_NEAR(scores.f1, expected.f1, 1e-4);
    EXPECT_NEAR(scores.precision, expected.precision, 1e-4);
    EXPECT_NEAR(scores.recall, expected.recall, 1e-4);
    EXPECT_NEAR(scores.accuracy, expected.accuracy, 1e-4);
  }
  EXPECT_EQ(compared, 360);
}

TEST(PaperBaselines, TunedKernelMatchesItsPlainTwin) {
  Monitor silent;
  for (const char* filter : {"heat", "normal", "highpass"}) {
    const Case problem = paper_case(filter, 30, 0);
    const auto cgl = [&](Kernel kernel) { return fit_cgl_paper(problem.moments, silent, kernel).weights; };
    const auto gsi = [&](Kernel kernel) {
      return fit_gsi_paper(problem.moments, problem.filter, silent, kernel).weights;
    };
    EXPECT_LT(relative_distance(cgl(Kernel::tuned), cgl(Kernel::plain)), 1e-8) << filter;
    EXPECT_LT(relative_distance(gsi(Kernel::tuned), gsi(Kernel::plain)), 1e-6) << filter;
  }
}

TEST(PaperBaselines, DescentRecoversALaplacianFromItsPseudoInverse) {
  const Case problem = exact_case(hub_graph(), make_filter("normal"));
  Monitor silent;
  for (const Kernel kernel : {Kernel::tuned, Kernel::plain}) {
    EXPECT_LT(relative_distance(descend(problem.moments.covariance, 1e-9, silent, kernel),
                                laplacian(problem.graph)),
              1e-6);
  }
}

TEST(PaperBaselines, GsiRefusesAFilterThatThePaperDidNotUse) {
  EXPECT_THROW(random_case(1, 6, 50, "cosine").fit("gsi-paper"), InputError);
}

RC_GTEST_PROP(Pivoting, MeetsTheOptimalityConditionsFromAnyStart, (std::uint64_t seed)) {
  Random random(seed);
  const Index size = 1 + random.below(12);
  const Matrix q = gram(white_noise(size + 1, size, random));
  Vector b(size);
  Flags free(size);
  for (Index i = 0; i < size; ++i) {
    b[i] = random.normal();
    free[i] = random.below(2) == 0;
  }
  const Vector x = nonnegative_minimum(q, b, free).value();
  const Vector gradient = q * x - b;
  RC_ASSERT(testing::largest_difference(x.cwiseMin(gradient), Vector::Zero(size)) < 1e-8);
}

TEST(Pivoting, ReportsAPivotThatIsNotPositive) {
  Flags free = Flags::Zero(2);
  EXPECT_FALSE(nonnegative_minimum(-Matrix::Identity(2, 2), Vector::Ones(2), free));
}

}  // namespace
}  // namespace figlearn::baselines
