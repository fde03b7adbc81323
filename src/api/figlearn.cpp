#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "api/core.hpp"
#include "base/version.hpp"
#include "learn/registry.hpp"
#include "linalg/runtime.hpp"
#include "model/fill_planning.hpp"
#include "model/training.hpp"
#include "store/model_file.hpp"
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
    throw std::invalid_argument(error.what());
  }
}

void check_matrix(const Matrix& matrix, std::string_view name) {
  const std::size_t size = matrix.values.size();
  const bool fits =
      matrix.columns == 0 ? size == 0 : size % matrix.columns == 0 && size / matrix.columns == matrix.rows;
  if (!fits) {
    throw std::invalid_argument(
        fmt::format("{}: is {} x {} but holds {} values", name, matrix.rows, matrix.columns, size));
  }
  for (std::size_t k = 0; k < size; ++k) {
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

template <typename Table>
auto plain_row(Table& table, std::size_t row) {
  return std::span(table.values).subspan(row * table.columns, table.columns);
}

/// The matrix must outlive them.
Observations observations_of(const Matrix& table, const char* name) {
  Observations observations{name, {}, [&table](const RowSink& sink) {
                              for (std::size_t i = 0; i < table.rows; ++i) sink(plain_row(table, i));
                            }};
  for (std::size_t j = 0; j < table.columns; ++j) observations.columns.push_back(fmt::format("p{}", j));
  return observations;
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
  return state_->file.model.columns.names;
}

Matrix Model::weights() const {
  return among_columns(state_->file.model.estimate.weights, state_->file.model.columns);
}

Matrix Model::adjacency() const {
  return among_columns(state_->file.model.estimate.adjacency, state_->file.model.columns);
}

std::vector<std::string> Model::warnings() const {
  return state_->file.model.estimate.warnings;
}

std::vector<std::string> Model::findings() const {
  return state_->file.model.estimate.findings;
}

Matrix Model::strengths() const {
  const auto& details = state_->file.model.estimate.details;
  return details ? among_columns(details->strength, state_->file.model.columns) : Matrix();
}

Matrix Model::lags() const {
  const auto& details = state_->file.model.estimate.details;
  return details ? among_columns(details->lag, state_->file.model.columns) : Matrix();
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
  check_matrix(signals, "signals");
  if (signals.values.empty()) throw std::invalid_argument("signals: is empty");
  start_solvers();
  return with_standard_errors([&] {
    const Method& chosen = find_method(method.empty() ? default_method : method);
    HookMonitor monitor(progress);
    Learner learner{&chosen, parse_settings(chosen.options, settings)};
    learner.order = order_named(order);
    auto state = std::make_shared<Model::State>();
    state->file.model = train(observations_of(signals, "signals"), learner, monitor).model;
    state->file.provenance = {
        {"data", "signals"}, {"settings", to_settings(learner.parameters)}, {"order", order}};
    return Model(std::move(state));
  });
}

Imputation impute(const Model& model, const Matrix& rows, const std::string& estimator, std::uint64_t seed) {
  return impute_with_order(model, rows, "auto", estimator, seed);
}

Imputation impute_with_order(const Model& model, const Matrix& rows, const std::string& order,
                             const std::string& estimator, std::uint64_t seed) {
  check_matrix(rows, "rows");
  const core::Model& learned = model.state_->file.model;
  if (rows.columns != learned.columns.names.size()) {
    throw std::invalid_argument(fmt::format("rows: has {} columns, and the model has {}", rows.columns,
                                            learned.columns.names.size()));
  }
  const Observations table = observations_of(rows, "rows");
  const FillPlan plan = with_standard_errors(
      [&] { return plan_filling(learned, table, find_estimator(estimator), order_named(order), seed); });
  Imputation result{rows, rows};
  fill_table(learned, plan, table, [&](Index i, const FilledRow& row) {
    as_array(plain_row(result.values, i)) = row.values;
    as_array(plain_row(result.deviations, i)) = row.deviations;
  });
  return result;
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
