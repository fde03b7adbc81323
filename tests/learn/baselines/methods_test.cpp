// What every baseline promises, and what the fair ones recover.
#include "learn/baselines/methods.hpp"

#include <gmock/gmock.h>

#include "base/errors.hpp"
#include "problems.hpp"
#include "support/matrices.hpp"

namespace figlearn::baselines {
namespace {

using testing::identical;
using testing::largest_difference;

class FairBaseline : public ::testing::TestWithParam<const char*> {};
INSTANTIATE_TEST_SUITE_P(Each, FairBaseline,
                         ::testing::Values("cgl", "gsi", "smooth", "glasso", "templates", "correlation"));

TEST_P(FairBaseline, GivesOneGraphInAnyUnitsAndAnyOrderOfTheNodes) {
  for (const std::size_t signals : {8, 200}) {
    const Case problem = random_case(signals, 14, signals, "heat");
    const Estimate estimate = problem.fit(GetParam());
    EXPECT_GT(count_edges(estimate.adjacency), 0);
    EXPECT_THAT(estimate.warnings, ::testing::IsEmpty());
    for (const double unit : {1e-40, 1e40}) {
      Case other = problem;
      other.moments.covariance = unit * problem.moments.covariance.reverse();
      EXPECT_TRUE(identical(other.fit(GetParam()).adjacency.reverse(), estimate.adjacency))
          << signals << ' ' << unit;
    }
  }
}

TEST_P(FairBaseline, RecoversAGridFromManySignals) {
  Random random(5);
  const Matrix grid = draw_graph("grid", {"nodes=20"}, random);
  EXPECT_EQ(case_of(grid, make_filter("heat"), white_noise(5000, 20, random)).score(GetParam()).f1, 1);
}

TEST_P(FairBaseline, FindsNoEdgeInSignalsThatNeverVary) {
  const Case problem = case_of(Matrix::Zero(5, 5), make_filter("heat"), Matrix::Zero(10, 5));
  EXPECT_TRUE(identical(problem.fit(GetParam()).adjacency, Matrix::Zero(5, 5)));
}

TEST(Baselines, ThoseThatAssumeNoTrendRecoverARisingFilter) {
  const Case problem = exact_case(hub_graph(), make_filter("power"));
  for (const char* method : {"glasso", "templates", "correlation"})
    EXPECT_GT(problem.score(method).f1, 0.9) << method;
}

TEST(Baselines, WarnWhenASolverStopsShort) {
  const Case problem = random_case(1, 12, 100, "heat");
  for (const char* method : {"cgl", "gsi", "smooth", "glasso", "templates"}) {
    EXPECT_THAT(problem.fit(method, {"iterations=1"}).warnings,
                ::testing::ElementsAre(::testing::HasSubstr("optimality")))
        << method;
  }
}

TEST(Baselines, ReturnAGraphOnDegenerateProblems) {
  for (const Method& method : baseline_methods()) {
    for (const char* filter : {"heat", "normal", "highpass"}) {
      for (std::uint64_t seed = 0; seed < 24; ++seed) {
        const Estimate estimate = random_case(seed, 2 + seed % 6, 2 + seed % 4, filter).fit(method.name);
        SCOPED_TRACE(::testing::Message() << method.name << ' ' << filter << ' ' << seed);
        EXPECT_TRUE(identical(estimate.weights, estimate.weights.transpose()));
        EXPECT_TRUE(identical(estimate.adjacency, edges_above(estimate.adjacency, 0.5)));
        EXPECT_TRUE(estimate.weights.diagonal().isZero(0));
      }
    }
  }
}

/// Throws at its step number `limit`.
class Impatient : public Monitor {
 public:
  struct Stop {};
  explicit Impatient(std::size_t limit) : limit_(limit) {}
  void step(double fraction) override {
    fractions.push_back(fraction);
    if (fractions.size() == limit_) throw Stop();
  }
  std::vector<double> fractions;

 private:
  std::size_t limit_;
};

TEST(Baselines, CanBeStoppedAtAnyStepAndThenGiveTheSameBits) {
  const Case problem = random_case(4, 12, 100, "heat");
  for (const Method& method : baseline_methods()) {
    SCOPED_TRACE(method.name);
    const auto fit = [&](Monitor& monitor) {
      return run_method(method, {problem.moments, &problem.filter}, Parameters(method.options), monitor);
    };
    Impatient patient(0);
    const Estimate first = fit(patient);
    EXPECT_THAT(patient.fractions, ::testing::Each(::testing::AllOf(::testing::Ge(0), ::testing::Le(1))));
    for (const std::size_t limit : {std::size_t{1}, std::size_t{3}, patient.fractions.size()}) {
      Impatient monitor(limit);
      EXPECT_THROW(fit(monitor), Impatient::Stop);
      EXPECT_EQ(monitor.fractions.size(), limit);
    }
    EXPECT_TRUE(identical(problem.fit(method.name).weights, first.weights));
  }
}

TEST(Gsi, RecoversTheGraphThroughEveryOneToOneFilter) {
  for (const FilterKind& kind : filter_kinds()) {
    const Case problem = exact_case(hub_graph(), make_filter(kind.name));
    if (kind.name == "bandpass") {
      EXPECT_THROW(problem.fit("gsi"), InputError);
      continue;
    }
    const Estimate estimate = problem.fit("gsi");
    EXPECT_TRUE(identical(estimate.adjacency, problem.graph)) << kind.name;
  }
}

TEST(Gsi, EstimatesTheFiltersScaleAndGain) {
  for (const char* kind : {"heat", "highpass"}) {
    Case problem = exact_case(hub_graph(), make_filter(kind, {"scale=0.3"}));
    const Array truth = problem.filter.response(graph_spectrum(problem.graph).values);
    problem.moments.covariance *= 49;
    problem.filter = make_filter(kind, {"scale=0.05"});
    const Array response = problem.fit("gsi").filter.value_or(FittedFilter{}).response;
    EXPECT_LE(largest_difference(response, 7 * truth), 1e-3) << kind;
  }
}

}  // namespace
}  // namespace figlearn::baselines
