#include "stats/covariates.hpp"

#include "base/gaps.hpp"
#include "stats/columns.hpp"

namespace figlearn {
namespace {

constexpr Index rows_per_own_slope = 10;

void centre_groups(Matrix& rows, const std::vector<Indices>& groups) {
  for (const Indices& group : groups) {
    const Matrix own = rows(group, Eigen::indexing::all);
    rows(group, Eigen::indexing::all) = own.rowwise() - column_means(own).matrix().transpose();
  }
}

/// The covariates have no gaps.
Matrix regression_residuals(const Matrix& rows, const Matrix& covariates) {
  Matrix columns(rows.rows(), covariates.cols() + 1);
  columns << Vector::Ones(rows.rows()), covariates;
  const Matrix basis = orthonormal_columns(columns);
  return rows - basis * least_squares(basis, rows, 1e-10);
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

Matrix without_covariates(Matrix rows, Matrix covariates, const std::vector<Indices>& groups) {
  covariates = standard_columns(covariates);
  centre_groups(covariates, groups);
  covariates = Matrix(covariates(Eigen::indexing::all, indices_where(column_deviations(covariates) > 1e-9)));
  if (covariates.cols() == 0) return rows;
  for (const Index t :
       indices_where(covariates.array().isNaN().rowwise().any() || rows.array().isNaN().rowwise().all())) {
    rows.row(t).setConstant(gap_value);
    covariates.row(t).setConstant(gap_value);
  }
  centre_groups(covariates, groups);
  centre_groups(rows, groups);
  covariates = zero_filled(covariates);
  rows = regression_residuals(rows, covariates);
  for (const Indices& group : groups) {
    if (groups.size() == 1 || std::ssize(group) < rows_per_own_slope * (covariates.cols() + 1)) continue;
    rows(group, Eigen::indexing::all) =
        regression_residuals(rows(group, Eigen::indexing::all), covariates(group, Eigen::indexing::all));
  }
  return rows;
}

}  // namespace figlearn
