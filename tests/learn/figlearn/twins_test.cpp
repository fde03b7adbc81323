// The tuned network, tracker and graph against their plain twins.
#include <rapidcheck.h>

#include "learn/figlearn/cases.hpp"
#include "learn/figlearn/known.hpp"
#include "learn/figlearn/plain/graph.hpp"
#include "learn/figlearn/plain/network.hpp"
#include "learn/figlearn/tuned/graph.hpp"
#include "learn/figlearn/tuned/network.hpp"

namespace figlearn::wasserstein {
namespace {

class Twins : public OnEachInstructionSet {};

bool same_filter(FilterHalf& one, const FilterState& state, FilterHalf& other,
                 const FilterState& other_state) {
  return std::abs(state.misfit - other_state.misfit) < 1e-5 * (1 + state.misfit) &&
         std::abs(state.total_gain - other_state.total_gain) < 1e-5 * (1 + state.total_gain) &&
         largest_difference(one.response().gains, other.response().gains) < 1e-5 &&
         largest_difference(one.response().slopes, other.response().slopes) < 1e-5;
}

TEST_P(Twins, NetworksOfAnyShapeAgreeOnUnsortedAndRepeatedEigenvalues) {
  EXPECT_TRUE(rc::check([](std::uint32_t seed) {
    Random random(seed);
    const std::size_t size = 1 + random.below(70);
    const Network start = draw_start(2, {.start_seed = seed,
                                         .layers = 1 + random.below(7),
                                         .width = 1 + random.below(TunedNetwork::max_width)})
                              .network;
    PlainNetwork plain(start);
    TunedNetwork tuned(start, size, 0, kernels());
    for (int round = 0; round < 2; ++round) {
      Array eigenvalues = random_array(size, -0.01, 6, random);
      eigenvalues[size - 1] = eigenvalues[0];
      const Array wanted = random_array(size, 0, 2, random);
      const Projection projection{eigenvalues, wanted};
      RC_ASSERT(same_filter(plain, plain.aim_at(projection), tuned, tuned.aim_at(projection)));
      for (int step = 0; step < 2; ++step)
        RC_ASSERT(same_filter(plain, plain.step(5e-4), tuned, tuned.step(5e-4)));
    }
  }));
}

TEST_P(Twins, NetworksReturnToWhatTheyKeptAfterABlowUp) {
  Random random(1);
  const Network start = draw_start(2, {}).network;
  const Array eigenvalues = random_array(40, 0, 20, random);
  const Array wanted = random_array(40, 1, 3, random);
  const Projection projection{eigenvalues, wanted};
  PlainNetwork plain(start);
  TunedNetwork tuned(start, 40, Settings().reuse_tolerance, kernels());
  for (FilterHalf* filter : std::initializer_list<FilterHalf*>{&plain, &tuned}) {
    filter->aim_at(projection);
    const double kept = filter->step(1e-3).misfit;
    filter->keep();
    EXPECT_FALSE(std::isfinite(filter->step(1e300).misfit));
    filter->restore();
    EXPECT_EQ(filter->aim_at(projection).misfit, kept);
  }
  EXPECT_TRUE(same_filter(plain, plain.step(1e-3), tuned, tuned.step(1e-3)));
}

/// Counts how often a network finds its pieces.
struct CountedKernels : Kernels {
  explicit CountedKernels(const Kernels& kernels) : Kernels(kernels) {
    counted = kernels.find_pieces;
    calls = 0;
    find_pieces = [](const PackedNetwork& network, Pieces& pieces) {
      ++calls;
      counted(network, pieces);
    };
  }

  static inline decltype(Kernels::find_pieces) counted = nullptr;
  static inline int calls = 0;
};

TEST_P(Twins, TheTangentKernelTakesSmallStepsOfANetworkOfAnyShape) {
  Random random(2);
  for (const std::size_t size : {1, 9, 40}) {
    for (const auto& [layers, width] : {std::pair<std::size_t, std::size_t>{1, 1}, {2, 31}, {6, 30}}) {
      const Network start = draw_start(2, {.layers = layers, .width = width}).network;
      const Array eigenvalues = random_array(size, 0, 6, random);
      const Array wanted = random_array(size, 0, 1, random);
      const CountedKernels counting(kernels());
      PlainNetwork plain(start);
      TunedNetwork tuned(start, size, 0.1, counting);
      plain.aim_at({eigenvalues, wanted});
      tuned.aim_at({eigenvalues, wanted});
      const Array before = plain.response().gains;
      for (int step = 0; step < 5; ++step) {
        plain.step(2e-5);
        tuned.step(2e-5);
      }
      EXPECT_EQ(CountedKernels::calls, 1);
      EXPECT_LT(largest_difference(tuned.response().gains, plain.response().gains),
                0.01 * largest_difference(plain.response().gains, before) + 5e-7)
          << size << " eigenvalues, " << layers << " layers";
    }
  }
}

TEST_P(Twins, NetworksStayCloseWithFewRenewalsAndKeepTheStepsThatTheyOwe) {
  Random random(4);
  const Network start = draw_start(2, {}).network;
  Array eigenvalues = random_array(30, 0, 12, random);
  const Array wanted = (-0.1 * eigenvalues).exp();
  const Projection projection{eigenvalues, wanted};
  const CountedKernels counting(kernels());
  PlainNetwork plain(start);
  TunedNetwork tuned(start, 30, Settings().reuse_tolerance, counting);
  constexpr int iterations = 100;
  for (int iteration = 0; iteration < iterations; ++iteration) {
    eigenvalues *= 1.0005;
    for (FilterHalf* filter : std::initializer_list<FilterHalf*>{&plain, &tuned}) {
      filter->aim_at(projection);
      for (int step = 0; step < 3; ++step) filter->step(1e-3);
    }
  }
  EXPECT_LT(largest_difference(tuned.response().gains, plain.response().gains), Settings().reuse_tolerance);
  EXPECT_LT(CountedKernels::calls, 2 * iterations) << "without reuse, four an iteration";

  tuned.restore();
  const double first = tuned.aim_at(projection).misfit;
  const double kept = tuned.step(1e-5).misfit;
  tuned.keep();
  tuned.step(1);
  tuned.restore();
  EXPECT_NEAR(tuned.aim_at(projection).misfit, kept, 0.05 * (first - kept));
}

struct Agreement {
  double weights;
  double loss;
  std::size_t exact_solves;
  double products;
};

/// The largest differences between the two graphs, over iterations with a fixed filter.
Agreement descend_both(const Case& drawn, const Array& logits, const Settings& settings,
                       const Kernels& kernels) {
  Profile profile;
  PlainGraph plain(drawn.target(), logits, settings);
  TunedGraph tuned(drawn.target(), logits, settings, kernels, profile);
  KnownFilter filter(drawn.filter, false);
  const auto iterate = [&](GraphHalf& graph, bool keep) {
    const double misfit = filter.aim_at(graph.project()).misfit;
    const double loss = misfit + graph.differentiate(filter.response());
    graph.step(keep);
    return loss;
  };
  Array ratios(settings.iterations);
  for (std::size_t iteration = 0; iteration < settings.iterations; ++iteration) {
    const bool keep = iteration % 3 == 0;
    ratios[iteration] = iterate(tuned, keep) / iterate(plain, keep);
  }
  return {largest_difference(tuned.kept_weights(), plain.kept_weights()),
          largest_difference(ratios, Array::Ones(ratios.size())), profile.count(Phase::exact_solves),
          profile.products()};
}

TEST_P(Twins, GraphsAgreeToRoundingWithExactSolves) {
  for (const std::size_t n : {2, 5, 16, 35}) {
    const Agreement agreement = descend_both(draw_case(n, 200), draw_start(n, {}).logits,
                                             {.iterations = 30, .exact_every = 1}, kernels());
    EXPECT_LT(agreement.weights, 1e-3) << n;
    EXPECT_LT(agreement.loss, 1e-4) << n;
    EXPECT_EQ(agreement.exact_solves, 30);
  }
}

TEST_P(Twins, GraphsStayCloseWithFewSolves) {
  const Agreement agreement =
      descend_both(draw_case(35, 500), draw_start(35, {}).logits, {.iterations = 300}, kernels());
  EXPECT_LT(agreement.weights, 0.01);
  EXPECT_LT(agreement.loss, 2e-3);
  EXPECT_LT(agreement.exact_solves, 15);
}

TEST_P(Twins, GraphsStayCloseWithFewProducts) {
  const auto descend = [&](double tolerance) {
    return descend_both(draw_case(20, 500), draw_start(20, {}).logits,
                        {.iterations = 600, .reuse_tolerance = tolerance}, kernels());
  };
  const Agreement reusing = descend(Settings().reuse_tolerance);
  EXPECT_LT(reusing.weights, 0.01);
  EXPECT_LT(reusing.loss, 2e-3);
  EXPECT_LT(reusing.products, 3 * 600);
  EXPECT_GT(descend(0).products, 3 * 600);
}

TEST_P(Twins, GraphsStayCloseFromTheCompleteGraph) {
  const Agreement agreement =
      descend_both(draw_case(20, 500), Array::Zero(count_pairs(20)), {.iterations = 100}, kernels());
  EXPECT_LT(agreement.weights, 0.01);
  EXPECT_LT(agreement.loss, 2e-3);
}

TEST_P(Twins, StepsTooLargeToFollowFallBackToExactSolves) {
  const Agreement agreement = descend_both(draw_case(20, 500), draw_start(20, {}).logits,
                                           {.iterations = 3, .adam = {.rate = 1}}, kernels());
  EXPECT_EQ(agreement.exact_solves, 3);
  EXPECT_LT(agreement.loss, 1e-3);
}

Matrix square_of(const PanelMatrix& matrix) {
  Matrix result(matrix.size(), matrix.size());
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < matrix.size(); ++j) result(i, j) = *matrix.at(i, j);
  }
  return result;
}

TEST_P(Twins, TrackerFollowsASpectrumOfAnyScale) {
  constexpr std::size_t n = 21;
  constexpr std::size_t steps = 1000;
  for (const double scale : {1e-3, 1.0, 1e4}) {
    Random random(3);
    const Matrix from = scale * random_symmetric(n, random);
    const Matrix to = scale * random_symmetric(n, random);
    Profile profile;
    PanelAlgebra algebra(n, kernels(), 1, profile);
    EigenTracker tracker(n, {.exact_every = 2 * steps}, algebra, profile);
    PanelMatrix half(n, Shape::lower);
    for (std::size_t step = 0; step <= steps; ++step) {
      const double share = static_cast<double>(step) / steps;
      for (std::size_t i = 0; i < n; ++i) {
        for (std::size_t j = 0; j <= i; ++j) {
          *half.at(i, j) = static_cast<float>(std::lerp(from(i, j), to(i, j), share) / (i == j ? 2 : 1));
        }
      }
      tracker.follow(half);
    }
    Array eigenvalues = Eigen::ArrayXf::Map(tracker.eigenvalues().data(), n).cast<double>();
    std::ranges::sort(values_of(eigenvalues));
    const double spread = to.norm() / std::sqrt(n);
    EXPECT_LT(largest_difference(eigenvalues, decompose(to).values), Settings().tracking_tolerance * spread);
    EXPECT_LT(largest_difference(gram(square_of(tracker.basis())), Matrix::Identity(n, n)), 1e-5);
    EXPECT_EQ(profile.count(Phase::exact_solves), 1);
  }
}

INSTANTIATE_TEST_SUITE_P(On, Twins, OnEachInstructionSet::indices(), OnEachInstructionSet::name);

}  // namespace
}  // namespace figlearn::wasserstein
