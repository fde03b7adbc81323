#pragma once

#include <algorithm>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/monitor.hpp"
#include "base/parameters.hpp"
#include "graph/changes.hpp"
#include "graph/edge_details.hpp"
#include "graph/filters/filter.hpp"
#include "host/setting.hpp"
#include "learn/edge_rule.hpp"
#include "learn/sparse_method.hpp"
#include "linalg/moments.hpp"

namespace figlearn {

/// What a method is given. Each pointer is null unless the method declares that it needs it.
struct Problem {
  const Moments& moments;
  const Filter* filter = nullptr;
  const Matrix* graph = nullptr;
  /// The signals in their order, one a row. NaN is a gap.
  const Matrix* rows = nullptr;
  const std::vector<std::string>* names = nullptr;
  /// Optional: each row's place in the user's table, from 0, where some rows were left out.
  const Indices* row_places = nullptr;
  /// The signals were scaled to a mean variance of 1, so their size says nothing of their filter.
  bool is_standardised = false;
  /// For `Reads::table`: how to run the user's code.
  const host::Setting* setting = nullptr;
  /// Optional. A method that leaves its shortcut calls this before it takes all the memory that its `Cost`
  /// names. It throws if that is not there.
  std::function<void()> claim_memory = nullptr;
  /// Optional. A method that `examines_rows` follows it itself, and `run_method` does so for the others.
  const EdgeRule* edge_rule = nullptr;
  /// For a method that `compares`: the first row of each group, or empty.
  Indices group_starts = {};
};

/// A fitted model of the signals: their covariance is h(L)², with L the Laplacian of `graph`.
struct FittedFilter {
  /// Real weights, which need not be the estimate's own.
  Matrix graph;
  /// The eigenvalues of L, ascending, and h at each, in the signals' units.
  Array eigenvalues;
  Array response;
  /// The edges are all but certain and the filter is smooth, so most of the rows alone would give the same.
  bool is_settled = false;
  /// h(L), if the method had it at hand.
  Matrix matrix = {};
};

struct Estimate {
  /// Each pair's score, higher for a likelier edge. Symmetric, with a zero diagonal.
  Matrix weights;
  /// 0 or 1. Symmetric, with a zero diagonal.
  Matrix adjacency;
  /// Absent if the method has no filter.
  std::optional<FittedFilter> filter;
  /// The objective at each iteration, if there is one.
  Array loss;
  /// What the method expects of its own edges, if it can tell.
  std::optional<double> expected_precision;
  std::optional<double> expected_recall;
  std::optional<EdgeDetails> details;
  /// Whole sentences for the user: what the method saw in the signals and did about it, and its doubts.
  std::vector<std::string> findings;
  std::vector<std::string> warnings;
  /// A model's covariance and filter are fitted to the table without these cells.
  std::vector<RowCell> gross_errors;
  /// From a method that looks for changes. Its graph is the one after the last.
  std::optional<std::vector<GraphChange>> changes;
  /// Of a fit that ran in another process.
  std::optional<double> seconds;
  std::optional<double> peak_memory;

  /// Each edge's size in a picture: that of its strength where that is known, and else its weight.
  Matrix edge_sizes() const {
    return (details ? details->strength : weights).cwiseAbs().cwiseProduct(adjacency);
  }
};

enum class Told { nothing, filter, graph };

enum class Reads {
  /// They are enough for most methods, and take no memory for the length of a table.
  moments,
  /// The rows too, in the units of the moments.
  rows,
  /// The rows in their own units with the nodes' names, and no moments. Sweeps give users' code this.
  table
};

/// A rough guess, good enough to order trials and to size a job.
struct Cost {
  double seconds = 0;
  double bytes = 0;
  /// Where a method first tries a shortcut that needs less. See `Problem::claim_memory`.
  std::optional<double> shortcut_bytes = std::nullopt;
};

struct Method {
  std::string name;
  std::string help;
  std::vector<Option> options;
  /// The same arguments give the same bits, whatever the process did before. It may hold what it was made
  /// with, but keeps nothing from one call to the next.
  std::function<Estimate(const Problem& problem, const Parameters& parameters, Monitor& monitor)> fit;
  std::function<Cost(std::size_t nodes, const Parameters& parameters)> cost;
  Told told = Told::nothing;
  /// Optional, for a method that is told the filter. Sweeps leave out the filters that it cannot use.
  std::function<bool(const Filter& filter)> accepts = nullptr;
  Reads reads = Reads::moments;
  /// Optional, for `Reads::rows`. Of a table with more rows, the method is given that many, in long runs.
  std::function<Index(Index nodes)> most_rows = nullptr;
  /// Optional. The method that fits a model's filter, with the same options, where this one
  /// returns none.
  std::shared_ptr<const Method> filter_method = nullptr;
  /// It takes no model of the signals on trust: it examines the rows, its probabilities allow for what it
  /// finds, and it gives the edges' details.
  bool examines_rows = false;
  /// Its edges are the pairs that differ between the earlier half of the groups and the later.
  bool compares = false;
  /// What goes before the user's settings on a table, whose units are arbitrary.
  std::vector<std::string> table_settings = {};
  /// Raise it with any change to the method's results, so that no sweep mixes the old with the new.
  int revision = 1;
  /// Raise this instead if only its results on data sets change, so that simulated trials stay valid.
  int table_revision = 1;
  /// Optional. Each throws InputError, starting with an option's name: `check` if the options disagree, and
  /// `check_machine` if the method cannot run here.
  std::function<void(const Parameters& parameters)> check = nullptr;
  std::function<void(const Parameters& parameters)> check_machine = nullptr;
  /// Optional. The user's files that it may read, from the spec's folder.
  std::function<std::vector<std::string>(const Parameters& parameters)> files = nullptr;

  /// Optional. Without it the limit is `max_nodes`.
  std::optional<SparseMethod> sparse = std::nullopt;

  bool takes_sparse_path(Index nodes, const Parameters& parameters) const {
    return sparse && sparse->suits(nodes, parameters);
  }
  /// Whether its estimate from a table has the edges' details.
  bool gives_signs() const { return examines_rows || std::ranges::count(options, "sign", &Option::name) > 0; }
};

/// Whether a method's weights are probabilities under these options.
inline bool gives_probabilities(const Parameters& parameters) {
  return parameters.has("weights") && parameters.at("weights") == Value(std::string("probability"));
}

}  // namespace figlearn
