#include "model/sparse_training.hpp"

#include "linalg/serial_blas.hpp"
#include "model/sparse/band_filter.hpp"
#include "model/sparse/imputer_fit.hpp"

namespace figlearn {
namespace {

/// Renumbers the columns as nodes, and drops what is said of the others.
void keep_to_nodes(const Columns& columns, SparseEstimate& estimate) {
  std::vector<Node> node_of(columns.names.size(), -1);
  for (Node i = 0; i < std::ssize(columns.nodes); ++i) node_of[columns.nodes[i]] = i;
  estimate.graph.nodes = std::ssize(columns.nodes);
  for (WeightedPair& pair : estimate.graph.pairs) {
    pair.source = node_of[pair.source];
    pair.target = node_of[pair.target];
  }
  std::erase_if(estimate.graph.pairs,
                [](const WeightedPair& pair) { return pair.source < 0 || pair.target < 0; });
  for (RowCell& cell : estimate.gross_errors) cell.node = node_of[cell.node];
  std::erase_if(estimate.gross_errors, [](const RowCell& cell) { return cell.node < 0; });
}

}  // namespace

SparseTraining train_sparse(const WideTable& given, const std::vector<std::string>& names,
                            SparseEstimate estimate, const SparseModelOptions& options,
                            StageMonitor& monitor) {
  const SerialBlas same_rounding;
  monitor.begin("summarising the columns");
  const WideTable table = without_cells(given, estimate.gross_errors);
  WideSurvey survey = survey_wide_table(table, options.table, names, options.scaling, monitor);
  SparseModel model{survey.columns, survey.rows_with_values.size(), options.method, std::move(estimate)};
  keep_to_nodes(model.columns, model.estimate);
  survey.remarks.gaps -= std::min(survey.remarks.gaps, model.estimate.gross_errors.size());
  if (!options.graph_only) {
    monitor.begin("fitting a filter");
    model.filter = fit_band_filter(table, survey, model.estimate.graph, monitor);
    monitor.begin("fitting the imputer");
    model.imputer = fit_sparse_imputer(table, survey, model, monitor);
  }
  model.bounds = std::move(survey.bounds);
  model.values = std::move(survey.values);
  return {std::move(model), std::move(survey.remarks)};
}

void relearn_kinds(const WideTable& table, SparseModel& model) {
  Monitor silent;
  WideSurvey survey = survey_wide_table(table, "the table", model.columns.names, Scaling::columns, silent);
  model.bounds = std::move(survey.bounds);
  model.values = std::move(survey.values);
}

}  // namespace figlearn
