#include "source/simulation.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/hash.hpp"
#include "graph/paper_streams.hpp"
#include "graph/signals.hpp"
#include "graph/sparse_signals.hpp"
#include "linalg/products.hpp"
#include "source/breaks.hpp"
#include "source/grouping.hpp"
#include "source/rewiring.hpp"

namespace figlearn {
namespace {

/// Turns the noise into signals stretch by stretch, and rewires the graph between stretches. Any rows of
/// noise before the last `samples` belong to the first stretch.
std::vector<GraphChange> transfer_with_changes(Matrix& x, Matrix& graph, Matrix weights,
                                               const Transfer& transfer, const Parameters& options,
                                               Random random) {
  const Index samples = options.integer("samples");
  const Index stretches = options.integer("changes") + 1;
  if (stretches > samples) throw std::runtime_error("changes must be fewer than samples");
  std::vector<GraphChange> changes;
  for (Index k = 1, first = 0; k <= stretches; ++k) {
    const Index done = k * samples / stretches;
    const Index end = x.rows() - samples + done;
    x.middleRows(first, end - first) = Matrix(x.middleRows(first, end - first)) * transfer(weights);
    if (k < stretches)
      changes.push_back(rewire(graph, weights, options.integer("changed_edges"), done + 1, random));
    first = end;
  }
  return changes;
}

struct Streams {
  const Parameters& options;
  std::uint64_t of_graph;
  std::uint64_t of_signals;
  Random noise;

  explicit Streams(const Draw& draw)
      : options(draw.signals),
        of_graph(combine(draw.key, draw.repeat)),
        of_signals(combine(combine(of_graph, draw.filter_key), options.integer("samples"))),
        noise(options.integer("seed"), of_signals) {}

  /// Each break has a stream of its own, so that it changes nothing else of a trial.
  template <typename Change>
  void apply(const char* name, std::uint64_t stream, Change change) const {
    if (options.real(name) == 0) return;
    Random own(options.integer("seed"), combine(stream, hash_text(name)));
    change(options.real(name), own);
  }
};

/// The white noise, with the breaks that act on it.
Matrix draw_innovations(Index nodes, Streams& streams) {
  const Parameters& options = streams.options;
  const Index samples = options.integer("samples");
  Matrix x =
      uses_papers_draws(options) ? paper_noise(samples, nodes) : white_noise(samples, nodes, streams.noise);
  streams.apply("lagged", streams.of_signals,
                [&](double, Random& own) { x = with_earlier_rows(x, options.integer("lag"), own); });
  streams.apply("tails", streams.of_signals,
                [&](double degrees, Random& own) { make_tails_heavy(x, degrees, own); });
  streams.apply("memory", streams.of_signals,
                [&](double autocorrelation, Random&) { add_autocorrelation(x, autocorrelation); });
  return x;
}

void spoil(TrialInputs& inputs, Streams& streams) {
  const Parameters& options = streams.options;
  Matrix& x = inputs.signals;
  streams.apply("factors", streams.of_signals, [&](double count, Random& own) {
    add_factors(x, count, options.real("factor_strength"), own);
  });
  if (const double noise = options.real("noise"); noise > 0) add_measurement_noise(x, noise, streams.noise);
  streams.apply("skew", streams.of_signals, [&](double skew, Random&) { skew_margins(x, skew); });
  streams.apply("wild", streams.of_signals,
                [&](double share, Random& own) { add_outliers(x, share, options.real("wild_size"), own); });
  streams.apply("gains", streams.of_graph, [&](double spread, Random& own) { apply_gains(x, spread, own); });
  streams.apply("negated", streams.of_graph, [&](double share, Random& own) { negate_nodes(x, share, own); });
  streams.apply("missing", streams.of_signals,
                [&](double share, Random& own) { remove_cells(x, share, own); });
  streams.apply("hidden", streams.of_graph, [&](double share, Random& own) {
    if (inputs.is_sparse()) return hide_nodes(inputs.sparse_graph, x, share, own);
    const Indices seen = hide_nodes(inputs.graph, x, share, own);
    inputs.changes = changes_among(std::move(inputs.changes), seen);
    if (inputs.differences.size() > 0) inputs.differences = Matrix(inputs.differences(seen, seen));
  });
  if (!inputs.group_starts.empty()) {
    streams.apply("group_levels", streams.of_graph,
                  [&](double spread, Random& own) { shift_groups(inputs, spread, own); });
  }
  inputs.has_gaps = inputs.has_gaps || options.real("missing") > 0;
}

}  // namespace

const std::vector<Option>& signal_options() {
  static const std::vector<Option> options = [] {
    std::vector<Option> all{integer_option("samples", 500, {2, 1e9}, "the signals in a trial"),
                            real_option("noise", 0, non_negative,
                                        "the measurement noise's deviation, as a share of the signals' size"),
                            integer_option("seed", 0, non_negative, "chooses the random draws"),
                            word_option("streams", {"independent", "paper"}, "whose random draws to use")};
    for (Option& option : break_options()) all.push_back(std::move(option));
    for (Option& option : rewiring_options()) all.push_back(std::move(option));
    for (Option& option : grouping_options()) all.push_back(std::move(option));
    return all;
  }();
  return options;
}

bool uses_papers_draws(const Parameters& signals) {
  return signals.word("streams") == "paper";
}

bool has_further_draws(const Parameters& signals) {
  constexpr std::array sizes{"noise", "lagged", "tails",   "changes", "factors",
                             "wild",  "gains",  "missing", "hidden"};
  // To negate all is no matter of chance.
  constexpr std::array shares{"negative", "negated"};
  return has_groups_or_differences(signals) ||
         std::ranges::any_of(sizes, [&](const char* name) { return signals.real(name) > 0; }) ||
         std::ranges::any_of(shares, [&](const char* name) { return std::fmod(signals.real(name), 1) > 0; });
}

Random graph_stream(const Draw& draw) {
  return Random(draw.signals.integer("seed"), combine(draw.key, draw.repeat));
}

TrialInputs simulate_on(Matrix graph, const Draw& draw, const Transfer& transfer) {
  const Parameters& options = draw.signals;
  Streams streams(draw);
  Matrix weights = graph;
  Matrix lagged;
  Matrix x = draw_innovations(graph.rows(), streams);
  streams.apply("negative", streams.of_graph,
                [&](double share, Random& own) { negate_edges(weights, share, own); });
  streams.apply("lagged", streams.of_graph,
                [&](double share, Random& own) { lagged = take_lagged_edges(weights, share, own); });
  std::vector<GraphChange> changes;
  streams.apply("changes", streams.of_graph, [&](double, Random& own) {
    changes = transfer_with_changes(x, graph, weights, transfer, options, own);
  });
  TrialInputs inputs{.graph = std::move(graph), .signals = std::move(x), .changes = std::move(changes)};
  if (has_groups_or_differences(options)) {
    streams.apply("groups", streams.of_graph,
                  [&](double, Random& own) { transfer_by_groups(inputs, weights, transfer, options, own); });
  } else if (inputs.changes.empty()) {
    inputs.signals = inputs.signals * transfer(weights);
  }
  if (lagged.size() > 0)
    inputs.signals =
        with_lagged_effects(inputs.signals, options.real("lag_strength") * lagged, options.integer("lag"));
  spoil(inputs, streams);
  return inputs;
}

void spoil_signals(TrialInputs& inputs, const Draw& draw) {
  Streams streams(draw);
  // These go by a column's size, which a gap makes NaN.
  for (const char* name : {"factors", "noise", "skew", "wild"}) {
    if (inputs.has_gaps && draw.signals.real(name) != 0)
      throw std::runtime_error(std::string(name) + " cannot be added to signals that have gaps");
  }
  spoil(inputs, streams);
}

TrialInputs simulate_on(Matrix graph, const Draw& draw) {
  Array eigenvalues;
  TrialInputs inputs = simulate_on(std::move(graph), draw, [&](const Matrix& weights) {
    const Spectrum spectrum = graph_spectrum(weights, Degrees::absolute);
    eigenvalues = spectrum.values;
    return compose(spectrum.vectors, draw.filter->response(spectrum.values));
  });
  inputs.eigenvalues = std::move(eigenvalues);
  return inputs;
}

TrialInputs simulate_on(SparseGraph graph, const Draw& draw, const SparseTransfer& transfer) {
  const Parameters& options = draw.signals;
  Streams streams(draw);
  SparseGraph weights = graph;
  std::vector<WeightedPair> lagged;
  streams.apply("negative", streams.of_graph,
                [&](double share, Random& own) { negate_edges(weights, share, own); });
  streams.apply("lagged", streams.of_graph,
                [&](double share, Random& own) { lagged = take_lagged_edges(weights, share, own); });
  Matrix x = draw_innovations(graph.nodes, streams);
  transfer(weights, x);
  if (options.real("lagged") > 0)
    x = with_lagged_effects(x, lagged, options.real("lag_strength"), options.integer("lag"));
  TrialInputs inputs{.graph = {}, .signals = std::move(x), .sparse_graph = std::move(graph)};
  spoil(inputs, streams);
  return inputs;
}

TrialInputs simulate_on(SparseGraph graph, const Draw& draw) {
  return simulate_on(std::move(graph), draw, [&](const SparseGraph& weights, Matrix& rows) {
    filter_by_polynomial(rows, weights, *draw.filter, draw.setting != nullptr ? draw.setting->tick : nullptr);
  });
}

}  // namespace figlearn
