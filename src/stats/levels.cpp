#include "stats/levels.hpp"

#include "base/gaps.hpp"
#include "linalg/functions.hpp"
#include "stats/autocorrelation.hpp"
#include "stats/columns.hpp"
#include "stats/taming.hpp"

namespace figlearn {
namespace {

/// Empirical Bayes on the logarithms, whose bias and variance are those of a chi-square's.
Array shrunk_deviations(const Array& variances, const Array& degrees) {
  const Indices varying = indices_where(variances > 0);
  if (varying.empty()) return Array::Ones(variances.size());
  const Array inverse = degrees(varying).inverse();
  const Array logs = variances(varying).log() + inverse + inverse.square() / 3;
  const Array noise = 2 * inverse + 2 * inverse.square() + inverse.cube();
  const double centre = (logs / noise).sum() / noise.inverse().sum();
  const double spread = std::max(0.0, ((logs - centre).square() / noise - 1).sum() / noise.inverse().sum());
  Array shrunk = Array::Constant(variances.size(), centre);
  shrunk(varying) += spread / (spread + noise) * (logs - centre);
  return (shrunk / 2).exp();
}

}  // namespace

Array Levels::usual_means() const {
  return column_means(means);
}

Array Levels::usual_deviations() const {
  return deviations.array().log().colwise().mean().exp();
}

Levels group_levels(const Matrix& rows, const std::vector<Indices>& groups) {
  const Index count = std::ssize(groups);
  Levels levels{Matrix::Constant(count, rows.cols(), gap_value), Matrix(count, rows.cols())};
  for (Index j = 0; j < rows.cols(); ++j) {
    Array variances = Array::Zero(count);
    Array degrees = variances;
    for (Index g = 0; g < count; ++g) {
      const Array column = tamed(rows.col(j)(groups[g]));
      const Array values = column(indices_where(!column.isNaN()));
      if (values.size() == 0) continue;
      // About the first value, so that a constant leaves no rounding errors.
      const Array offsets = values - values[0];
      levels.means(g, j) = values[0] + offsets.mean();
      degrees[g] = values.size() - 1;
      if (degrees[g] > 0) variances[g] = variance_of(offsets) * values.size() / degrees[g];
    }
    levels.deviations.col(j) = shrunk_deviations(variances, degrees);
  }
  return levels;
}

Matrix within_groups(const Matrix& rows, const std::vector<Indices>& groups, const Levels& levels) {
  Matrix standard = Matrix::Constant(rows.rows(), rows.cols(), gap_value);
  for (Index g = 0; g < std::ssize(groups); ++g) {
    for (const Index t : groups[g])
      standard.row(t) = (rows.row(t) - levels.means.row(g)).cwiseQuotient(levels.deviations.row(g));
  }
  return standard;
}

Matrix untied(Matrix centred, const std::vector<Indices>& groups) {
  for (const Indices& group : groups) {
    for (Index j = 0; j < centred.cols(); ++j) {
      Indices known = group;
      std::erase_if(known, [&](Index t) { return is_gap(centred(t, j)); });
      if (known.empty()) continue;
      // A wild value would move all the others.
      const double last = centred(known.back(), j);
      const double share = std::abs(last) > 4 ? 0 : last / (std::sqrt(known.size()) + 1);
      for (const Index t : known) centred(t, j) -= share;
      centred(known.back(), j) = gap_value;
    }
  }
  return centred;
}

bool follow_within(const Matrix& standard, const std::vector<Indices>& groups) {
  Indices order;
  for (const Indices& group : groups) order.insert(order.end(), group.begin(), group.end());
  return rows_follow(untied(standard, groups)(order, Eigen::indexing::all));
}

}  // namespace figlearn
