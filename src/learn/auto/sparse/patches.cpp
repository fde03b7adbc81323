#include "learn/auto/sparse/patches.hpp"

#include <numeric>

#include "learn/auto/pair_statistics.hpp"
#include "linalg/cholesky.hpp"
#include "linalg/distributed/halo.hpp"
#include "linalg/functions.hpp"
#include "stats/covariance.hpp"
#include "stats/forward_selection.hpp"

namespace figlearn::automatic {
namespace {

constexpr Index largest_patch = 256;  // Budget.

struct PatchMember {
  Node node = 0;
  Index lag = 0;
};

/// The first member is the node itself.
class Patch {
 public:
  Patch(const std::vector<PatchMember>& members, const ValuesOf& values_of, Index length, double rows,
        double entry_score)
      : values_(buffer(std::ssize(members) * length), std::ssize(members), length) {
    for (Index k = 0; const auto& [node, lag] : members) {
      std::copy_n(values_of(node), length - lag, std::fill_n(&values_(k++, 0), lag, 0.0F));
    }
    SingleMatrix products = SingleMatrix::Zero(values_.rows(), values_.rows());
    products.selfadjointView<Eigen::Upper>().rankUpdate(values_);
    // The ridge covers single precision's rounding.
    correlation =
        correlation_of(with_ridge(Matrix(products.cast<double>()).selfadjointView<Eigen::Upper>(), 2e-5));
    selection = select_predictors(correlation, 0, rows, squared(entry_score),
                                  std::min(most_patch_predictors(rows), values_.rows() - 1));
    const Indices used(selection.chosen.begin() + 1, selection.chosen.end());
    weights = selection.partials;
    if (!used.empty())
      weights(used) = Cholesky::of(correlation(used, used)).value().solve(correlation(used, 0));
  }

  Eigen::RowVectorXf residual() const {
    Eigen::RowVectorXf left = values_.row(0);
    for (const Index k : std::span(selection.chosen).subspan(1))
      left -= static_cast<float>(weights[k]) * values_.row(k);
    return left;
  }

  /// For each member, Σx²y² with the node, over what Gaussians of that correlation would give.
  Array tail_inflations() const {
    const Eigen::RowVectorXf squares = values_.row(0).cwiseAbs2();
    Array sums(values_.rows());
    for (Index k = 0; k < sums.size(); ++k) sums[k] = values_.row(k).cwiseAbs2().dot(squares);
    return sums * values_.cols() / (1 + 2 * correlation.col(0).array().square());
  }

  /// Given one and three of the predictors, with the sign of the plain correlation taken for positive.
  std::pair<double, double> weakest(Index member) const {
    Indices nodes{0, member};
    for (const Index k : selection.chosen) {
      if (k != 0 && k != member && std::ssize(nodes) < most_local) nodes.push_back(k);
    }
    return weakest_given(correlation, nodes, correlation(0, member) < 0 ? -1 : 1);
  }

  Matrix correlation;
  SelectedPredictors selection;
  /// As `predictor_weight`.
  Vector weights;

 private:
  /// Allocating it anew would cost as much as filling it.
  static float* buffer(Index size) {
    thread_local Eigen::ArrayXf kept;
    if (kept.size() < size) kept.resize(size);
    return kept.data();
  }

  Eigen::Map<SingleMatrix> values_;
};

/// The ends whose partners join the patch.
Indices strongest_ends(const CandidatePairs& pairs, Index k) {
  Indices ends(pairs.degree(k));
  std::iota(ends.begin(), ends.end(), pairs.starts[k]);
  if (pairs.degree(k) <= largest_patch) return ends;
  std::ranges::stable_sort(ends, std::greater<>(), [&](Index end) { return pairs.sizes[end]; });
  ends.resize(largest_patch);
  return ends;
}

void measure_ends(const Patch& patch, const Indices& ends, const CandidatePairs& pairs,
                  SingleMatrix& measures) {
  constexpr double ridge = 0.3;  // as for a small table
  const Matrix& correlation = patch.correlation;
  const Vector concordant = concordant_regression(with_ridge(correlation, 1e-3), 0);
  const Vector precision =
      Cholesky::of(with_ridge(correlation, ridge)).value().solve(Vector::Unit(correlation.rows(), 0));
  const Array inflations = patch.tail_inflations();
  Index lagged = std::ssize(ends);
  for (Index member = 1; const Index end : ends) {
    const auto [one, three] = patch.weakest(member);
    Eigen::Array<double, 1, end_measures> row;
    row << correlation(0, member), patch.selection.partials[member], one, three, concordant[member],
        -precision[member] / precision[0], 0, 0, inflations[member], patch.weights[member];
    if (pairs.lags[end] > 0) {
      row[lagged_correlation] = correlation(0, ++lagged);
      row[lagged_given_predictors] = patch.selection.partials[lagged];
      if (std::abs(row[lagged_correlation]) > std::abs(row[plain_correlation]))
        row[tail_inflation] = inflations[lagged];
    }
    measures.row(end) = row.cast<float>();
    ++member;
  }
}

}  // namespace

Index most_patch_predictors(double rows) {
  return std::clamp<Index>(std::lround(rows / 6), 1, 40);
}

PatchResiduals patch_residuals(const Layout& layout, const SingleMatrix& columns,
                               const PartnerLists& partners, double rows, double entry_score,
                               Monitor& monitor) {
  std::vector<std::vector<Node>> needs(layout.count());
  for (Index k = 0; k < layout.count(); ++k)
    std::ranges::transform(partners[k], std::back_inserter(needs[k]), &Partner::node);
  SingleMatrix residuals(columns.rows(), columns.cols());
  Array predictors(layout.count());
  visit_with_halo(
      layout, columns, [&](Index k) { return std::span(needs[k]); },
      [&](Index k, const ValuesOf& values_of) {
        std::vector<PatchMember> members{{static_cast<Node>(layout.first() + k)}};
        for (const Node node : needs[k]) members.push_back({node});
        const Patch patch(members, values_of, columns.cols(), rows, entry_score);
        residuals.row(k) = patch.residual().normalized();
        predictors[k] = std::ssize(patch.selection.chosen) - 1;
      },
      monitor);
  return {std::move(residuals), layout.ranks().gather(predictors).sum()};
}

PatchMeasures measure_patches(const CandidatePairs& pairs, const SingleMatrix& columns, double rows,
                              double entry_score, Monitor& monitor) {
  const Layout& layout = pairs.layout;
  constexpr float unmeasured = -1;
  PatchMeasures result{SingleMatrix::Constant(pairs.ends(), end_measures, unmeasured),
                       {},
                       Array::Ones(layout.count()),
                       Array::Zero(layout.count())};
  std::vector<std::vector<Node>> needs(layout.count());
  for (Index k = 0; k < layout.count(); ++k) {
    for (const Index end : strongest_ends(pairs, k)) needs[k].push_back(pairs.partners[end]);
  }
  visit_with_halo(
      layout, columns, [&](Index k) { return std::span(needs[k]); },
      [&](Index k, const ValuesOf& values_of) {
        const Indices ends = strongest_ends(pairs, k);
        if (ends.empty()) return;
        std::vector<PatchMember> members{{static_cast<Node>(layout.first() + k)}};
        for (const Index end : ends) members.push_back({pairs.partners[end]});
        for (const Index end : ends) {
          if (pairs.lags[end] > 0) members.push_back({pairs.partners[end], pairs.lags[end]});
        }
        const Patch patch(members, values_of, columns.cols(), rows, entry_score);
        measure_ends(patch, ends, pairs, result.here);
        result.unexplained[k] = std::max(1e-6F, patch.residual().squaredNorm());
        result.predictors[k] = std::ssize(patch.selection.chosen) - 1;
      },
      monitor);
  result.there = pairs.mirrored(result.here);
  for (Index end = 0; end < pairs.ends(); ++end) {
    for (const auto& [own, other] : {std::pair(&result.here, &result.there), {&result.there, &result.here}}) {
      if ((*own)(end, tail_inflation) != unmeasured) continue;
      own->row(end) = other->row(end) * ((*other)(end, tail_inflation) == unmeasured ? 0.0F : 1.0F);
      (*own)(end, lagged_correlation) = (*own)(end, lagged_given_predictors) = 0;
    }
  }
  return result;
}

}  // namespace figlearn::automatic
