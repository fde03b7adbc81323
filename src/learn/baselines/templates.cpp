#include "learn/baselines/templates.hpp"

#include <algorithm>
#include <numeric>

#include "graph/pairs.hpp"
#include "learn/baselines/methods.hpp"
#include "learn/baselines/scaling.hpp"
#include "learn/baselines/selection.hpp"
#include "linalg/products.hpp"

namespace figlearn::baselines {
namespace {

/// The rank of each of the ascending variances. Equal ones share their mean rank.
Array ranks_of(const Array& variances) {
  Array ranks(variances.size());
  for (Index first = 0, end = 0; first < ranks.size(); first = end) {
    while (++end < ranks.size() && variances[end] <= variances[first] * (1 + 1e-9)) continue;
    ranks.segment(first, end - first) = (first + end - 1) / 2.0;
  }
  return ranks;
}

/// The nearest values that grow at least as fast as the ranks, and are equal where those are: isotonic
/// regression, by pooling adjacent violators.
Array project_on_order(Array values, const Array& ranks) {
  struct Pool {
    double sum = 0;
    Index size = 0;
    double mean() const { return sum / size; }
  };
  std::vector<Pool> pools;
  for (Index a = 0; a < values.size();) {
    Pool pool;
    for (const double rank = ranks[a]; a < values.size() && ranks[a] == rank; ++a) {
      pool = {pool.sum + values[a] - rank, pool.size + 1};
    }
    for (; !pools.empty() && pools.back().mean() > pool.mean(); pools.pop_back()) {
      pool = {pool.sum + pools.back().sum, pool.size + pools.back().size};
    }
    pools.push_back(pool);
  }
  Index first = 0;
  for (const Pool& pool : pools) {
    values.segment(first, pool.size) = pool.mean();
    first += pool.size;
  }
  return values + ranks;
}

Estimate fit_templates(const Problem& problem, const Parameters& parameters, Monitor& monitor) {
  Selection selection(problem.moments, parameters);
  const Spectrum templates = centred_spectrum(selection.centred());
  const std::string& wanted = parameters.word("trend");
  std::vector<Trend> trends;
  if (wanted != "rising") trends.push_back(Trend::falling);
  if (wanted != "falling") trends.push_back(Trend::rising);
  for (std::size_t k = 0; k < trends.size(); ++k) {
    Stage stage(monitor, k, trends.size());
    const auto solve = [&](double penalty, const Stopping& stopping, Monitor& solving) {
      return with_unit_edges(solve_templates(templates, trends[k], penalty, stopping, solving));
    };
    selection.offer_path(solve, stage);
  }
  return selection.best(monitor);
}

}  // namespace

Solution solve_templates(const Spectrum& templates, Trend trend, double penalty, const Stopping& stopping,
                         Monitor& monitor) {
  const Index n = templates.vectors.rows();
  Array ranks = ranks_of(templates.values);
  if (ranks.minCoeff() == ranks.maxCoeff()) return {Matrix::Zero(n, n), 0};

  // For given weights the best λ is a projection, which leaves a smooth function of the weights alone.
  const auto residual_of = [&](const Matrix& laplacian) -> Matrix {
    const double sign = trend == Trend::rising ? 1 : -1;
    const Array eigenvalues =
        sign * project_on_order(sign * diagonal_in_basis(laplacian, templates.vectors), ranks);
    return laplacian - compose(templates.vectors, eigenvalues);
  };
  // The unknowns are the weights over `unit`, the least ρ that leaves no edge.
  const double unit = -pair_distances(residual_of(Matrix::Zero(n, n))).minCoeff();
  ranks /= unit;
  const auto objective = [&](const Array& x, Array& gradient) {
    const Matrix residual = residual_of(laplacian_of_pairs(x, n));
    gradient = pair_distances(residual) + penalty;
    return residual.squaredNorm() / 2 + penalty * x.sum();
  };
  Array x = Array::Zero(count_pairs(n));
  const double violation = minimise_nonnegative(objective, x, stopping, monitor);
  return {unit * matrix_of_pairs(x, n), violation};
}

Method templates_method() {
  return {"templates", "the sparsest Laplacian with the covariance's eigenvectors",
          solver_options({numbers_option("penalties", {0.3, 0.1, 0.02}, {0, 1, true},
                                         "the penalties to pick from; 1 leaves no edge"),
                          word_option("trend", {"best", "falling", "rising"},
                                      "whether the filter falls or rises; best picks by likelihood")},
                         1e-4),
          fit_templates, [](std::size_t nodes, const Parameters&) { return dense_cost(nodes, 4e-7); }};
}

}  // namespace figlearn::baselines
