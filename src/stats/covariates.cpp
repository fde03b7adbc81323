#include "stats/covariates.hpp"

#include "stats/columns.hpp"
#include "stats/covariance.hpp"
#include "stats/random.hpp"

namespace figlearn {
namespace {

constexpr Index rows_per_own_slope = 10;

void centre_groups(Matrix& rows, const std::vector<Indices>& groups) {
  for (const Indices& group : groups) {
    const Matrix own = rows(group, Eigen::indexing::all);
    rows(group, Eigen::indexing::all) = own.rowwise() - column_means(own).matrix().transpose();
  }
}

/// Draws all the gaps of a row from the Gaussian, and moves them by what the known values say (Matheron's
/// rule).
Matrix with_drawn_gaps(Matrix covariates, const Matrix& rows) {
  Matrix joint(rows.rows(), covariates.cols() + rows.cols());
  joint << covariates, standard_columns(rows);
  Monitor silent;
  const Moments moments = moments_with_gaps(joint, silent);
  Gaussian gaussian(with_ridge(regularised(moments.covariance, moments.count), 1e-9));
  const Matrix root = Cholesky::of(gaussian.covariance()).value().factor().triangularView<Eigen::Upper>();
  Random random(0);
  Vector noise(joint.cols());
  for (const Index t : indices_where(covariates.array().isNaN().rowwise().any())) {
    for (double& value : noise) value = random.normal();
    const Array drawn = moments.mean + root.transpose() * noise;
    Array rest = as_array(row_of(joint, t)) - drawn;
    if (rest.isNaN().all()) {
      rest.setZero();
    } else {
      Conditional(gaussian, Pattern(rest)).fill(rest);
    }
    covariates.row(t) = (drawn + rest).head(covariates.cols());
  }
  return covariates;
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
  centre_groups(rows, groups);
  covariates = Matrix(covariates(Eigen::indexing::all, indices_where(column_deviations(covariates) > 1e-9)));
  if (covariates.cols() == 0) return rows;
  if (covariates.hasNaN()) {
    covariates = with_drawn_gaps(std::move(covariates), rows);
    centre_groups(covariates, groups);
  }
  rows = regression_residuals(rows, covariates);
  for (const Indices& group : groups) {
    if (groups.size() == 1 || std::ssize(group) < rows_per_own_slope * (covariates.cols() + 1)) continue;
    rows(group, Eigen::indexing::all) =
        regression_residuals(rows(group, Eigen::indexing::all), covariates(group, Eigen::indexing::all));
  }
  return rows;
}

}  // namespace figlearn
