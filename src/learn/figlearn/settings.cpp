#include "learn/figlearn/settings.hpp"

#include <limits>

namespace figlearn::wasserstein {
namespace {

constexpr Settings paper;
constexpr double most_iterations = 1e7;

Option count_option(std::string name, std::size_t fallback, Range range, std::string help) {
  return integer_option(std::move(name), static_cast<double>(fallback), range, std::move(help));
}

std::vector<Option> shared_options() {
  return {
      count_option("iterations", paper.iterations, {1, most_iterations}, "the number of iterations"),
      real_option("rank_cut", paper.rank_cut, probability,
                  "the covariance's eigenvalues below this share of the largest count as 0"),
      count_option("start_seed", paper.start_seed, {0, std::numeric_limits<std::uint32_t>::max()},
                   "the seed of the random start"),
      word_option("path", {"tuned", "plain"},
                  "plain works in double precision, with an exact eigendecomposition every iteration"),
      real_option("reuse_tolerance", paper.reuse_tolerance, {0, 0.1},
                  "the error up to which the tuned path reuses earlier work; 0 reuses none"),
      real_option("stop_tolerance", paper.stop_tolerance, probability,
                  "stop once the least loss falls by less than this share in a window; 0 never stops"),
      count_option("stop_window", paper.stop_window, {1, most_iterations}, "the iterations in that window")};
}

std::vector<Option> network_options() {
  return {count_option("layers", paper.layers, {1, 100}, "the network's hidden layers"),
          count_option("width", paper.width, {1, 1000}, "the units in each"),
          count_option("filter_steps", paper.filter_steps, {0, 1000}, "the network's steps in an iteration"),
          real_option("filter_rate", paper.filter_rate, {0, 1e3}, "the rate of those steps"),
          word_option("guard", {"auto", "strict", "off"},
                      "auto lowers that rate if the network diverges, and strict if it overshoots at all")};
}

std::vector<Option> graph_options() {
  constexpr Range decay{0, 0.999999};
  return {
      real_option("graph_rate", paper.adam.rate, {0, 1e3}, "the rate of Adam's step on the logits"),
      real_option("beta1", paper.adam.beta1, decay, "the decay of Adam's mean"),
      real_option("beta2", paper.adam.beta2, decay, "the decay of Adam's mean square"),
      real_option("epsilon", paper.adam.epsilon, {1e-16, 1e3}, "what Adam adds to its divisor"),
      real_option("start_range", paper.start_range, {0, 100}, "the logits start within this of 0"),
      real_option("equal_gap", paper.equal_gap, {1e-16, 1e3}, "eigenvalues closer than this count as equal"),
      real_option("threshold", paper.threshold, probability, "a pair of greater weight is an edge"),
      real_option("stop_changes", paper.stop_changes, probability,
                  "stop once fewer than this share of the edges change in a window; 0 never stops"),
      count_option("exact_every", paper.exact_every, {1, most_iterations},
                   "the most iterations between exact eigendecompositions on the tuned path"),
      real_option("tracking_tolerance", paper.tracking_tolerance, {0, 0.1},
                  "how far L may move, as a share of its spectrum's spread, before the eigenvectors follow")};
}

void read_network(const Parameters& parameters, Settings& settings) {
  settings.layers = parameters.integer("layers");
  settings.width = parameters.integer("width");
  settings.filter_steps = parameters.integer("filter_steps");
  settings.filter_rate = parameters.real("filter_rate");
  const std::string& guard = parameters.word("guard");
  settings.guard = guard == "auto" ? Guard::automatic : guard == "strict" ? Guard::strict : Guard::off;
}

void read_graph(const Parameters& parameters, Settings& settings) {
  settings.adam = {parameters.real("graph_rate"), parameters.real("beta1"), parameters.real("beta2"),
                   parameters.real("epsilon")};
  settings.start_range = parameters.real("start_range");
  settings.equal_gap = parameters.real("equal_gap");
  settings.threshold = parameters.real("threshold");
  settings.stop_changes = parameters.real("stop_changes");
  settings.exact_every = parameters.integer("exact_every");
  settings.tracking_tolerance = parameters.real("tracking_tolerance");
}

}  // namespace

std::vector<Option> options_for(Told told) {
  std::vector<Option> options = shared_options();
  const auto add = [&](const std::vector<Option>& more) {
    options.insert(options.end(), more.begin(), more.end());
  };
  if (told != Told::filter) add(network_options());
  if (told != Told::graph) add(graph_options());
  if (told == Told::nothing) {
    add({flag_option("refit", paper.refit, "round the graph at the end, and fit the filter to that")});
  }
  if (told == Told::filter) {
    add({flag_option("fit_gain", paper.fit_gain,
                     "also fit a factor on the filter, for signals in other units")});
  }
  return options;
}

Settings settings_from(const Parameters& parameters, Told told) {
  Settings settings;
  settings.iterations = parameters.integer("iterations");
  settings.rank_cut = parameters.real("rank_cut");
  settings.start_seed = static_cast<std::uint32_t>(parameters.integer("start_seed"));
  settings.tuned = parameters.word("path") == "tuned";
  settings.reuse_tolerance = parameters.real("reuse_tolerance");
  settings.stop_tolerance = parameters.real("stop_tolerance");
  settings.stop_window = parameters.integer("stop_window");
  if (told != Told::filter) read_network(parameters, settings);
  if (told != Told::graph) read_graph(parameters, settings);
  if (told == Told::nothing) settings.refit = parameters.flag("refit");
  if (told == Told::filter) {
    settings.filter_steps = 0;
    settings.fit_gain = parameters.flag("fit_gain");
  }
  return settings;
}

}  // namespace figlearn::wasserstein
