#include "stats/covariates.hpp"

#include "base/gaps.hpp"
#include "stats/columns.hpp"
#include "stats/levels.hpp"
#include "stats/taming.hpp"

namespace figlearn {
namespace {

constexpr Index rows_per_own_slope = 10;
// Together, these keep what passes unseen from moving a correlation by more than about its standard error.
constexpr double evident_share = 4;  // in standard errors
constexpr double rows_per_untested_level = 20;

void centre_groups(Matrix& rows, const std::vector<Indices>& groups) {
  for (const Indices& group : groups) {
    const Matrix own = rows(group, Eigen::indexing::all);
    rows(group, Eigen::indexing::all) = own.rowwise() - column_means(tamed(own)).matrix().transpose();
  }
}

/// The covariates have no gaps. Each round fits what the last has left, with its wild values drawn in.
Matrix regression_residuals(Matrix rows, const Matrix& covariates) {
  Matrix columns(rows.rows(), covariates.cols() + 1);
  columns << Vector::Ones(rows.rows()), covariates;
  const Matrix basis = orthonormal_columns(columns);
  for (int round = 0; round < 4; ++round) rows -= basis * least_squares(basis, tamed(rows), 1e-10);
  return rows;
}

/// Those that vary within the groups, about each group's level.
Matrix varying_covariates(const Matrix& covariates, const std::vector<Indices>& groups) {
  Matrix centred = standard_columns(covariates);
  centre_groups(centred, groups);
  // One mistyped value would flatten a slope.
  for (const Index j : indices_where(have_normal_bodies(centred)))
    centred.col(j) =
        (tamed(centred.col(j)).array() == centred.col(j).array()).select(centred.col(j), gap_value);
  return centred(Eigen::indexing::all, indices_where(column_deviations(centred) > 1e-9));
}

/// With a level for each group, and slopes for all.
Matrix common_residuals(Matrix rows, Matrix covariates, const std::vector<Indices>& groups) {
  for (const Index t :
       indices_where(covariates.array().isNaN().rowwise().any() || rows.array().isNaN().rowwise().all())) {
    rows.row(t).setConstant(gap_value);
    covariates.row(t).setConstant(gap_value);
  }
  centre_groups(covariates, groups);
  centre_groups(rows, groups);
  return regression_residuals(std::move(rows), zero_filled(covariates));
}

Matrix standard_residuals(const Matrix& given, const Matrix& covariates, const std::vector<Indices>& groups) {
  Matrix rows = within_groups(given, groups, group_levels(given, groups));
  if (covariates.cols() == 0) return rows;
  rows = common_residuals(std::move(rows), covariates, groups);
  // One choice for all, or long groups would differ from short ones in it.
  const Index terms = covariates.cols() + 1;
  if (groups.size() == 1 || rows.rows() < rows_per_own_slope * terms * std::ssize(groups)) return rows;
  for (const Indices& group : groups) {
    if (std::ssize(group) < 2 * terms) continue;
    rows(group, Eigen::indexing::all) = regression_residuals(
        rows(group, Eigen::indexing::all), zero_filled(covariates(group, Eigen::indexing::all)));
  }
  return rows;
}

Array explained_shares(const Matrix& rows, const Matrix& covariates, const std::vector<Indices>& groups) {
  const Matrix standard = standard_columns(rows);
  return 1 - column_deviations(common_residuals(standard, covariates, groups)).square();
}

}  // namespace

Matrix orthonormal_columns(const Matrix& columns) {
  Eigen::MatrixXd basis(columns.rows(), columns.cols());
  Index count = 0;
  for (Index j = 0; j < columns.cols(); ++j) {
    Vector rest = columns.col(j);
    const double length = rest.norm();
    for (Index k = 0; k < count; ++k) rest -= basis.col(k).dot(rest) * basis.col(k);
    if (rest.norm() > 1e-7 * length) basis.col(count++) = rest.normalized();
  }
  return basis.leftCols(count);
}

AdjustedRows adjusted_rows(const Matrix& rows, const Matrix& covariates, const std::vector<Indices>& groups) {
  const Matrix varying = varying_covariates(covariates, groups);
  AdjustedRows adjusted{standard_residuals(rows, varying, groups), Flags::Ones(rows.cols()),
                        Flags::Zero(rows.cols())};
  const Indices odd = indices_where(!have_normal_bodies(adjusted.rows));
  if (odd.empty()) return adjusted;
  const Matrix values = adjusted.rows(Eigen::indexing::all, odd)
                            .array()
                            .isNaN()
                            .select(gap_value, rows(Eigen::indexing::all, odd));
  const Matrix scores = normal_scores(values);
  const Array of_values = explained_shares(tamed(values), varying, groups);
  const Array of_scores = explained_shares(scores, varying, groups);
  const Matrix scored = standard_residuals(scores, varying, groups);
  const double terms = std::ssize(groups) - 1 + varying.cols();
  for (Index k = 0; k < std::ssize(odd); ++k) {
    const double count = known_marks(values.col(k)).sum();
    if (count >= rows_per_untested_level * terms &&
        std::abs(count * of_scores[k] - terms) < evident_share * std::sqrt(2 * terms)) {
      adjusted.rows.col(odd[k]) = standard_columns(values.col(k));
      adjusted.is_centred[odd[k]] = false;
    } else if (of_scores[k] > of_values[k]) {
      adjusted.rows.col(odd[k]) = scored.col(k);
      adjusted.is_scored[odd[k]] = true;
    }
  }
  return adjusted;
}

}  // namespace figlearn
