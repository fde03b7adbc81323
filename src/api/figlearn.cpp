#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <stdexcept>

#include "api/core.hpp"
#include "base/limits.hpp"
#include "base/version.hpp"
#include "data/far_values.hpp"
#include "learn/registry.hpp"
#include "linalg/runtime.hpp"
#include "tasks/imputing.hpp"
#include "tasks/learning.hpp"
// This header has to follow the ones above.
#include "figlearn/figlearn.hpp"

namespace figlearn {
inline namespace v1 {
namespace {

/// InputError is not an installed type.
template <typename Work>
auto with_standard_errors(Work work) {
  try {
    return work();
  } catch (const InputError& error) {
    const std::string message = error.what();
    const bool names_a_mark = message.find("--missing") != std::string::npos;
    throw std::invalid_argument(message + (names_a_mark ? " (in the library, options.table.missing)" : ""));
  }
}

void check_matrix(const Matrix& matrix, std::string_view name, bool allows_infinity = false) {
  const std::size_t size = matrix.values.size();
  const bool fits =
      matrix.columns == 0 ? size == 0 : size % matrix.columns == 0 && size / matrix.columns == matrix.rows;
  if (!fits) {
    throw std::invalid_argument(
        fmt::format("{}: is {} x {} but holds {} values", name, matrix.rows, matrix.columns, size));
  }
  for (std::size_t k = 0; k < size && !allows_infinity; ++k) {
    if (!std::isinf(matrix.values[k])) continue;
    throw std::invalid_argument(
        fmt::format("{}({}, {}): is infinite", name, k / matrix.columns, k % matrix.columns));
  }
}

core::Matrix to_graph(const Matrix& matrix, std::size_t nodes, std::string_view name) {
  check_matrix(matrix, name);
  if (matrix.rows != nodes || matrix.columns != nodes) {
    throw std::invalid_argument(
        fmt::format("{}: is {} x {}, not {} x {}", name, matrix.rows, matrix.columns, nodes, nodes));
  }
  core::Matrix graph(nodes, nodes);
  std::ranges::copy(matrix.values, graph.data());
  if (graph != graph.transpose())
    throw std::invalid_argument(fmt::format("{}: is not symmetric, or holds NaN", name));
  return graph;
}

Matrix among_columns(const core::Matrix& among_nodes, const Columns& columns) {
  const core::Matrix graph = columns.among_columns(among_nodes);
  return {columns.names.size(), columns.names.size(), {graph.data(), graph.data() + graph.size()}};
}

/// `entry` is told whether the row is the pair's source.
Matrix matrix_of_pairs(const SparseModel& model, const auto& entry) {
  const std::size_t n = model.columns.names.size();
  if (n > max_nodes) {
    throw std::runtime_error(fmt::format(
        "the model has {} columns, and a matrix of all pairs takes up to {}; use edges()", n, max_nodes));
  }
  Matrix matrix{n, n, std::vector<double>(n * n)};
  for (const WeightedPair& pair : model.estimate.graph.pairs) {
    const Index source = model.columns.nodes[pair.source];
    const Index target = model.columns.nodes[pair.target];
    matrix(source, target) = entry(pair, true);
    matrix(target, source) = entry(pair, false);
  }
  return matrix;
}

/// It refers to the matrix.
InMemoryTable table_of(const Matrix& matrix, const TableDescription& table, const std::string& name) {
  check_matrix(matrix, name, !table.missing.empty());
  const std::set<std::string> names(table.names.begin(), table.names.end());
  if (!names.empty() && (names.size() != matrix.columns || table.names.size() != matrix.columns))
    throw std::invalid_argument(
        fmt::format("{}: its {} columns need as many distinct names", name, matrix.columns));
  if (!table.times.empty() && table.times.size() != matrix.rows)
    throw std::invalid_argument(
        fmt::format("{}: has {} rows, and {} times", name, matrix.rows, table.times.size()));
  return {name, "a matrix", matrix.columns, matrix.values, table.names, table.times};
}

/// The functions without options cannot be told that a far value is real, so they refuse only sure marks.
TableDescription with_plausible_values_real(const Matrix& matrix, std::string_view name) {
  check_matrix(matrix, name);
  tables::FarValueSearch search(matrix.columns);
  for (std::size_t first = 0; first < matrix.values.size(); first += matrix.columns)
    search.add(std::span(matrix.values).subspan(first, matrix.columns));
  if (std::ranges::any_of(search.result(), &tables::FarValue::is_surely_a_mark)) return {};
  return {{}, {}, {"none"}};
}

TableOptions reading_options(const TableDescription& table) {
  TableOptions options;
  options.missing = table.missing;
  return options;
}

class HookMonitor : public StageMonitor {
 public:
  explicit HookMonitor(const ProgressHook& hook) : hook_(hook) {}

  void begin(const std::string& stage) override {
    stage_ = stage;
    step(0);
  }
  void step(double fraction) override {
    if (hook_) hook_(stage_, std::clamp(fraction, 0.0, 1.0));
  }

 private:
  const ProgressHook& hook_;
  std::string stage_;
};

}  // namespace

struct Model::State {
  ModelFile file;
};

Model::Model(std::shared_ptr<const State> state) : state_(std::move(state)) {}

Model Model::load(const std::string& path) {
  return with_standard_errors([&] { return Model(std::make_shared<State>(State{read_model_file(path)})); });
}

void Model::save(const std::string& path, bool force) const {
  with_standard_errors([&] {
    OutputFile output(path, force ? Overwrite::allow : Overwrite::refuse);
    write_model_file(state_->file, output);
  });
}

std::vector<std::string> Model::names() const {
  return state_->file.columns().names;
}

std::vector<Model::Edge> Model::edges() const {
  const ModelFile& file = state_->file;
  std::vector<Edge> edges;
  const auto add = [&, &columns = file.columns().nodes](Index source, Index target, double weight) -> Edge& {
    edges.push_back(
        {static_cast<std::size_t>(columns[source]), static_cast<std::size_t>(columns[target]), weight});
    return edges.back();
  };
  if (file.sparse) {
    for (const WeightedPair& pair : file.sparse->estimate.graph.pairs) {
      if (!pair.is_edge) continue;
      Edge& edge = add(pair.source, pair.target, pair.weight);
      edge.strength = pair.strength;
      edge.forward_lag = pair.forward_lag;
      edge.backward_lag = pair.backward_lag;
    }
    return edges;
  }
  const Estimate& estimate = file.model.estimate;
  for (Index i = 0; i < estimate.adjacency.rows(); ++i) {
    for (Index j = i + 1; j < estimate.adjacency.rows(); ++j) {
      if (estimate.adjacency(i, j) == 0) continue;
      Edge& edge = add(i, j, estimate.weights(i, j));
      if (!estimate.details) continue;
      edge.strength = estimate.details->strength(i, j);
      edge.forward_lag = static_cast<int>(estimate.details->lag(i, j));
      edge.backward_lag = static_cast<int>(estimate.details->lag(j, i));
    }
  }
  return edges;
}

Matrix Model::weights() const {
  const ModelFile& file = state_->file;
  if (!file.sparse) return among_columns(file.model.estimate.weights, file.columns());
  return matrix_of_pairs(*file.sparse, [](const WeightedPair& pair, bool) { return pair.weight; });
}

Matrix Model::adjacency() const {
  const ModelFile& file = state_->file;
  if (!file.sparse) return among_columns(file.model.estimate.adjacency, file.columns());
  return matrix_of_pairs(*file.sparse, [](const WeightedPair& pair, bool) { return pair.is_edge ? 1 : 0; });
}

std::vector<std::string> Model::warnings() const {
  const ModelFile& file = state_->file;
  return file.sparse ? file.sparse->estimate.warnings : file.model.estimate.warnings;
}

std::vector<std::string> Model::findings() const {
  const ModelFile& file = state_->file;
  return file.sparse ? file.sparse->estimate.findings : file.model.estimate.findings;
}

Matrix Model::strengths() const {
  const ModelFile& file = state_->file;
  if (file.sparse) {
    return matrix_of_pairs(*file.sparse,
                           [](const WeightedPair& pair, bool) { return pair.is_edge ? pair.strength : 0; });
  }
  const auto& details = file.model.estimate.details;
  return details ? among_columns(details->strength, file.columns()) : Matrix();
}

Matrix Model::lags() const {
  const ModelFile& file = state_->file;
  if (file.sparse) {
    return matrix_of_pairs(*file.sparse, [](const WeightedPair& pair, bool is_forward) {
      return !pair.is_edge ? 0 : is_forward ? pair.forward_lag : pair.backward_lag;
    });
  }
  const auto& details = file.model.estimate.details;
  return details ? among_columns(details->lag, file.columns()) : Matrix();
}

Model fit_with_options(const Matrix& signals, const FitOptions& options) {
  const InMemoryTable table = table_of(signals, options.table, "signals");
  if (signals.values.empty()) throw std::invalid_argument("signals: is empty");
  LearnRequest request{options.method, options.settings, {},           {}, options.filter,
                       options.scale,  options.order,    options.folds};
  if (options.version >= 2) request.graph_only = options.graph_only;
  if (!options.graph.values.empty()) {
    request.graph = "options.graph";
    request.graph_weights = to_graph(options.graph, signals.columns, "graph");
    if (request.graph_weights->minCoeff() < 0 || request.graph_weights->diagonal().any() ||
        !request.graph_weights->any())
      throw std::invalid_argument("graph: needs an edge, no negative weight, and zeros on its diagonal");
  }
  start_solvers();
  return with_standard_errors([&] {
    TableSource source(table, reading_options(options.table));
    HookMonitor monitor(options.progress);
    return Model(std::make_shared<Model::State>(Model::State{learn_from(source, request, monitor).file}));
  });
}

Imputation impute_with_options(const Model& model, const Matrix& rows, const ImputeOptions& options) {
  const InMemoryTable table = table_of(rows, options.table, "rows");
  const ModelFile& learned = model.state_->file;
  const std::vector<std::string>& columns = learned.columns().names;
  if (rows.columns != columns.size()) {
    throw std::invalid_argument(
        fmt::format("rows: has {} columns, and the model has {}", rows.columns, columns.size()));
  }
  Imputation result{rows, rows};
  if (rows.values.empty()) return result;
  with_standard_errors([&] {
    TableSource source(table, reading_options(options.table), columns);
    StageMonitor silent;
    ImputeRequest request{options.estimator, options.order, options.seed};
    if (options.version >= 2) {
      if (options.max_gap != SIZE_MAX) request.max_gap = options.max_gap;
      request.is_discrete = options.discrete;
    }
    Filling filling(learned, source.observations(silent), request);
    filling.fill_rows(true, [&](Index i, const FilledRow& row) {
      std::ranges::copy(values_of(row.values), &result.values(i, 0));
      std::ranges::copy(values_of(row.deviations), &result.deviations(i, 0));
    });
  });
  return result;
}

Model fit(const Matrix& signals, const std::string& method, const std::vector<std::string>& settings) {
  return fit_with_order(signals, "auto", method, settings);
}

Model fit_with_order(const Matrix& signals, const std::string& order, const std::string& method,
                     const std::vector<std::string>& settings) {
  return fit_with_progress(signals, nullptr, order, method, settings);
}

Model fit_with_progress(const Matrix& signals, const ProgressHook& progress, const std::string& order,
                        const std::string& method, const std::vector<std::string>& settings) {
  FitOptions options;
  options.table = with_plausible_values_real(signals, "signals");
  options.method = method;
  options.settings = settings;
  options.order = order;
  options.progress = progress;
  return fit_with_options(signals, options);
}

Imputation impute(const Model& model, const Matrix& rows, const std::string& estimator, std::uint64_t seed) {
  return impute_with_order(model, rows, "auto", estimator, seed);
}

Imputation impute_with_order(const Model& model, const Matrix& rows, const std::string& order,
                             const std::string& estimator, std::uint64_t seed) {
  return impute_with_options(model, rows,
                             {.table = with_plausible_values_real(rows, "rows"),
                              .estimator = estimator,
                              .order = order,
                              .seed = seed});
}

Scores score(const Matrix& truth, const Matrix& weights, const Matrix& adjacency) {
  const std::size_t n = truth.rows;
  const core::Scores all = score_graph(to_graph(truth, n, "truth"), to_graph(weights, n, "weights"),
                                       to_graph(adjacency, n, "adjacency"));
  return {all.f1, all.precision, all.recall, all.accuracy, all.auc, all.average_precision};
}

std::vector<std::string> method_names() {
  std::vector<std::string> names;
  for (const Method& method : methods()) {
    if (method.told == Told::nothing) names.push_back(method.name);
  }
  return names;
}

std::string version() {
  return program_version();
}

}  // namespace v1
}  // namespace figlearn
