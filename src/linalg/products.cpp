#include "linalg/products.hpp"

#include "linalg/parallel.hpp"

namespace figlearn {

Matrix gram(const Matrix& a) {
  Matrix result = by_rows(Matrix::Zero(a.cols(), a.cols()));
  if (a.size() > 0) result.selfadjointView<Eigen::Upper>().rankUpdate(a.transpose());
  mirror_upper(result);
  return result;
}

Matrix compose(const Matrix& u, const Vector& values) {
  const Matrix scaled = u * values.asDiagonal();
  Matrix result = scaled * u.transpose();
  mirror_upper(result);
  return result;
}

Matrix in_basis(const Matrix& a, const Matrix& u) {
  return u.transpose() * Matrix(a * u);
}

Array diagonal_in_basis(const Matrix& a, const Matrix& u) {
  const Matrix image = a * u;
  Array sums = Array::Zero(u.cols());
  // Eigen's colwise() would walk across the rows, against the storage.
  for (Index i = 0; i < u.rows(); ++i) sums += u.row(i).cwiseProduct(image.row(i)).array();
  return sums;
}

Matrix from_basis(const Matrix& x, const Matrix& u) {
  return Matrix(u * x) * u.transpose();
}

Matrix gathered(const Matrix& a, const Indices& rows, const Indices& columns) {
  Matrix result(rows.size(), columns.size());
  in_runs(result.rows(), result.cols(), [&](Index first, Index length) {
    double* next = result.data() + first * result.cols();
    for (const Index i : std::span(rows).subspan(first, length)) {
      const auto row = row_of(a, i);
      for (const Index j : columns) *next++ = row[j];
    }
  });
  return result;
}

void add_scattered(Matrix& a, const Indices& places, double weight, const Matrix& b) {
  const double* next = b.data();
  for (const Index i : places) {
    const auto row = row_of(a, i);
    for (const Index j : places) row[j] += weight * *next++;
  }
}

}  // namespace figlearn
