#include "stats/partials.hpp"

#include <algorithm>

#include "linalg/functions.hpp"
#include "linalg/products.hpp"
#include "stats/columns.hpp"
#include "stats/covariance.hpp"

namespace figlearn {
namespace {

Matrix with_unit_diagonal(const Matrix& products) {
  const Array variances = products.diagonal();
  Matrix scaled = products.array() * outer_products((variances > 1e-12).select(variances.rsqrt(), 0));
  scaled.diagonal().setOnes();
  return scaled;
}

}  // namespace

Matrix partial_correlations(const Matrix& covariance) {
  Matrix partials = -correlation_of(Gaussian(covariance).precision());
  partials.diagonal().setZero();
  return partials;
}

Gaussian common_gaussian(const Matrix& rows) {
  const Indices used = indices_where(!rows.array().isNaN().rowwise().all());
  Monitor silent;
  const Moments moments = moments_with_gaps(Matrix(rows(used, Eigen::indexing::all)), silent);
  const Matrix correlations = with_unit_diagonal(moments.covariance);
  return Gaussian(correlation_of(with_ridge(regularised(correlations, moments.count), 1e-6)));
}

Matrix expected_products(const Matrix& rows, Gaussian& common) {
  if (!rows.hasNaN()) return gram(rows) / rows.rows();
  Matrix filled = rows(indices_where(!rows.array().isNaN().rowwise().all()), Eigen::indexing::all);
  if (filled.rows() == 0) return common.covariance();
  GapFiller filler(common);
  for (const Index t : indices_where(filled.array().isNaN().rowwise().any())) {
    Array row = filled.row(t);
    filler.fill(row);
    filled.row(t) = row;
  }
  return (gram(filled) + filler.uncertainty()) / filled.rows();
}

Matrix expected_correlations(const Matrix& rows, Gaussian& common) {
  return with_unit_diagonal(expected_products(rows, common));
}

double shrinkage_to_identity(const Matrix& rows) {
  const Matrix known = zero_filled(rows);
  const double count = known.rows();
  const Matrix products = gram(known) / count;
  const double noise = (known.rowwise().squaredNorm().squaredNorm() / count - products.squaredNorm()) / count;
  const double distance = with_ridge(products, -products.diagonal().mean()).squaredNorm();
  return std::clamp(noise / std::max(distance, 1e-300), 0.0, 1.0);
}

}  // namespace figlearn
