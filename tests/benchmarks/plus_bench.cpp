// Scores a method's edges, ranking and calibration on suites of problems, with its CPU time.
// usage: bench_plus [suite=paper|fresh|varied|shapes|weighted|large] [method=NAME] [signals=M] [repeats=R]
// ...
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <ctime>

#include "graph/models/model.hpp"
#include "graph/paper_streams.hpp"
#include "graph/scores.hpp"
#include "graph/signals.hpp"
#include "learn/registry.hpp"
#include "linalg/runtime.hpp"

namespace figlearn {
namespace {

struct Choice {
  std::string label;
  std::string kind;
  std::vector<std::string> settings;
};

struct Suite {
  std::vector<Choice> graphs;
  std::vector<Choice> filters;
};

Suite suite_named(const std::string& name) {
  const Choice heat{"heat", "heat", {"scale=0.1"}};
  const Choice normal{"normal", "normal", {}};
  const Choice highpass{"highpass 0.1", "highpass", {"scale=0.1"}};
  const Choice shifted{"shifted", "frequency-shifting", {}};
  if (name == "paper" || name == "fresh") {
    return {{{"30", "sbm", {"nodes=30", "p_in=0.3"}},
             {"50", "sbm", {"nodes=50", "p_in=0.5"}},
             {"70", "sbm", {"nodes=70", "p_in=0.7"}}},
            {heat, normal, {"highpass 0.5", "highpass", {"scale=0.5"}}, highpass}};
  }
  if (name == "large") return {{{"er 1000", "erdos-renyi", {"nodes=1000", "p=0.01"}}}, {heat}};
  Suite suite{
      {{"er", "erdos-renyi", {"nodes=50", "p=0.15"}},
       {"ba", "barabasi-albert", {"nodes=50", "links=2"}},
       {"ws", "watts-strogatz", {"nodes=50", "degree=6", "rewire=0.2"}},
       {"geo", "geometric", {"nodes=50", "radius=0.25"}},
       {"grid", "grid", {"nodes=49"}}},
      {heat, normal, highpass, shifted, {"diffusion", "diffusion", {}}, {"bandpass", "bandpass", {}}}};
  if (name == "shapes") {
    suite.graphs.push_back({"bipartite", "bipartite", {"nodes=50", "p=0.2"}});
    suite.filters = {{"heat 0.5", "heat", {"scale=0.5"}},
                     {"cosine", "cosine", {}},
                     {"diffusion 1", "diffusion", {"rate=1"}},
                     {"power", "power", {}},
                     {"polynomial", "polynomial", {}}};
  }
  if (name == "weighted") {
    for (Choice& graph : suite.graphs)
      graph.settings.insert(graph.settings.end(), {"weight_min=0.3", "weight_max=2"});
    suite.filters = {heat, normal, shifted};
  }
  return suite;
}

/// Sums over trials. The calibration error pools their pairs in ten bins of probability.
struct Tally {
  double trials = 0;
  double f1 = 0;
  double expected_f1 = 0;
  double average_precision = 0;
  double weight_error = 0;
  double seconds = 0;
  double pairs = 0;
  std::array<double, 10> surplus{};

  void add(const Matrix& truth, const Estimate& estimate, double time) {
    const Scores scores = score_graph(truth, estimate.weights, estimate.adjacency);
    trials += 1;
    f1 += scores.f1;
    expected_f1 +=
        2 / (1 / estimate.expected_precision.value_or(NAN) + 1 / estimate.expected_recall.value_or(NAN));
    average_precision += scores.average_precision;
    weight_error += scores.weight_error;
    seconds += time;
    for (Index i = 0; i < truth.rows(); ++i) {
      for (Index j = 0; j < i; ++j) {
        const double probability = std::clamp(estimate.weights(i, j), 0.0, 1.0);
        surplus[std::min<std::size_t>(9, static_cast<std::size_t>(10 * probability))] +=
            probability - (truth(i, j) != 0 ? 1 : 0);
        pairs += 1;
      }
    }
  }

  void print_scores() const { fmt::print("  {:.3f}/{:.3f}", f1 / trials, average_precision / trials); }

  void print_summary() const {
    double error = 0;
    for (const double bin : surplus) error += std::abs(bin) / pairs;
    print_scores();
    fmt::print("  {:8.3f}  {:11.3f}  {:12.3f}  {:7.1f}\n", expected_f1 / trials, error, weight_error / trials,
               1000 * seconds / trials);
  }
};

struct Trial {
  Matrix truth;
  Moments moments;
  Filter filter;
};

Trial draw_trial(const Parameters& given, const Choice& graph, const Choice& filter, std::size_t repeat) {
  Random random(given.integer("seed"), repeat);
  Trial trial{draw_graph(graph.kind, graph.settings, random), {}, make_filter(filter.kind, filter.settings)};
  const std::size_t nodes = trial.truth.rows();
  Matrix noise = white_noise(given.integer("signals"), nodes, random);
  if (given.word("suite") == "paper") {
    trial.truth =
        paper_graph(nodes, static_cast<double>(nodes) / 100, 0.1, static_cast<std::uint32_t>(repeat));
    noise = paper_noise(given.integer("signals"), nodes);
  }
  Matrix signals = filtered_signals(noise, graph_spectrum(trial.truth), trial.filter);
  add_measurement_noise(signals, given.real("noise"), random);
  trial.moments = moments_of(std::move(signals));
  return trial;
}

void score_suite(const Parameters& given) {
  Suite suite = suite_named(given.word("suite"));
  const auto keep_matching = [&](std::vector<Choice>& choices, std::string_view option) {
    const std::string& wanted = given.word(option);
    std::erase_if(choices,
                  [&](const Choice& choice) { return wanted != "all" && !choice.label.starts_with(wanted); });
  };
  keep_matching(suite.graphs, "graph");
  keep_matching(suite.filters, "filter");
  std::vector<std::string> settings;
  if (given.word("weights") == "real") settings.emplace_back("weights=real");

  fmt::print("{:13}", "F1/AP");
  for (const Choice& graph : suite.graphs) fmt::print("{:>13}", graph.label);
  fmt::print("{:>13}  expected  calibration  weight error       ms\n", "all");
  Tally total;
  for (const Choice& filter : suite.filters) {
    fmt::print("{:13}", filter.label);
    Tally row;
    for (const Choice& graph : suite.graphs) {
      Tally cell;
      for (std::size_t repeat = 0; repeat < given.integer("repeats"); ++repeat) {
        const Trial trial = draw_trial(given, graph, filter, repeat);
        const std::clock_t start = std::clock();
        const Estimate estimate = run_method(given.word("method"), {trial.moments, &trial.filter}, settings);
        const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
        for (Tally* tally : {&cell, &row, &total}) tally->add(trial.truth, estimate, seconds);
      }
      cell.print_scores();
    }
    row.print_summary();
  }
  fmt::print("{:{}}", "all", 13 * (suite.graphs.size() + 1));
  total.print_summary();
}

}  // namespace
}  // namespace figlearn

int main(int argc, char** argv) try {
  using namespace figlearn;
  const std::vector<Option> options{
      word_option("suite", {"fresh", "paper", "varied", "shapes", "weighted", "large"}, "the problems"),
      text_option("method", "figlearn-plus", "the method to score"),
      word_option("weights", {"default", "real"}, "asks figlearn-plus for real weights"),
      text_option("graph", "all", "keeps the graphs whose label starts so"),
      text_option("filter", "all", "keeps the filters whose label starts so"),
      integer_option("signals", 500, {2, 1e6}, "the signals in a trial"),
      real_option("noise", 0, non_negative, "measurement noise, relative to the signals"),
      integer_option("repeats", 20, {1, 1e6}, "the trials in a cell"),
      integer_option("seed", 0, non_negative, "the seed of the draws")};
  const Parameters given = parse_settings(options, {argv + 1, argv + argc});
  start_solvers();
  use_threads(1);
  score_suite(given);
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "bench_plus: {}\n", error.what());
  return 2;
}
