#include "model/training.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "base/errors.hpp"
#include "base/limits.hpp"
#include "learn/registry.hpp"
#include "linalg/products.hpp"
#include "model/completion.hpp"
#include "model/graph_filter.hpp"
#include "model/tuning.hpp"

namespace figlearn {
namespace {

void check_size(const Observations& table, const Learner& learner) {
  const std::size_t columns = table.columns.size();
  if (columns > max_nodes) {
    throw InputError(fmt::format("{}: {} columns, and the limit is {}", table.name, columns, max_nodes));
  }
  // The sample of rows twice, the model, and five folds' covariances.
  constexpr double matrices = 26;
  const double bytes = matrices * sizeof(double) * static_cast<double>(columns * columns) +
                       learner.method->cost(columns, learner.parameters).bytes;
  if (bytes > memory_limit()) {
    throw InputError(fmt::format("{}: {} columns need about {} of memory, and there are {}", table.name,
                                 columns, format_bytes(bytes), format_bytes(memory_limit())));
  }
}

Estimate fit_learner(const Learner& learner, const Indices& nodes, const Moments& moments, const Matrix& rows,
                     Monitor& monitor) {
  const Matrix graph = learner.graph ? Matrix((*learner.graph)(nodes, nodes)) : Matrix();
  const Problem problem{moments, learner.filter ? &*learner.filter : nullptr,
                        learner.graph ? &graph : nullptr, &rows};
  Estimate estimate = run_method(*learner.method, problem, learner.parameters, monitor);
  if (!estimate.filter) estimate.filter = fit_filter_to_edges(estimate, moments.covariance);
  return estimate;
}

std::vector<Fold> make_folds(const PreparedTable& table, const Learner& learner, const Matrix& whole_filter,
                             StageMonitor& monitor) {
  // A model that has seen a fold's rows looks better on them than it is. With rows to spare the bias is
  // slight, and on many nodes it is not worth another fit.
  const Index n = table.rows.cols();
  const bool refits = n <= 100 || table.moments.count < 4 * n;
  // In a time series a row's neighbours give it away, so rows are held out in runs. But a model that is not
  // refitted knows the whole run, and the contest is fair only if the sample knows the neighbours too.
  const std::size_t longest_run = refits ? 50 : 2;
  std::vector<Split> splits = split_rows(table.rows.rows(), refits && n > 100 ? 100 : 300, longest_run);
  splits.resize(std::min(splits.size(), learner.most_folds));

  std::vector<Fold> folds;
  for (const Split& split : splits) {
    monitor.begin(fmt::format("cross-validating, fold {} of {}", folds.size() + 1, splits.size()));
    const Matrix training = table.rows(split.training, Eigen::all);
    Moments moments = moments_with_gaps(training, table.variances, monitor);
    // A node may be constant within a fold.
    moments.covariance.diagonal() = moments.covariance.diagonal().array().max(1e-6 * table.variances);
    const Matrix filter =
        refits ? filter_matrix(
                     fit_learner(learner, table.columns.nodes, moments, training, monitor).filter.value())
               : whole_filter;
    folds.push_back({gram(filter), std::move(moments.covariance),
                     Matrix(table.rows(split.validation, Eigen::all)).rowwise() - moments.mean.transpose()});
  }
  return folds;
}

}  // namespace

Training train(const Observations& table, const Learner& learner, StageMonitor& monitor) {
  check_size(table, learner);
  PreparedTable prepared = prepare_table(table, learner.scaling, learner.method->reads, monitor);

  monitor.begin("fitting " + learner.method->name);
  Estimate estimate = fit_learner(learner, prepared.columns.nodes, prepared.moments, prepared.rows, monitor);
  // A method that knows its precision has better grounds to warn on.
  if (prepared.moments.count <= prepared.moments.nodes() && !estimate.expected_precision && !learner.graph) {
    estimate.warnings.push_back(fmt::format("{} signals are few for {} nodes: expect many edges to be wrong.",
                                            prepared.moments.count, prepared.moments.nodes()));
  }
  estimate.warnings.insert(estimate.warnings.end(), prepared.warnings.begin(), prepared.warnings.end());

  Matrix filter = filter_matrix(estimate.filter.value());
  const std::vector<Fold> folds = make_folds(prepared, learner, filter, monitor);
  monitor.begin("tuning the estimators");
  return {{std::move(prepared.columns), prepared.length, learner.method->name, std::move(estimate),
           std::move(filter), std::move(prepared.moments.covariance), tune(folds, monitor)},
          prepared.gaps,
          std::move(prepared.rescaled)};
}

}  // namespace figlearn
