#include "learn/baselines/descent_state.hpp"

#include <cblas.h>

#include <cmath>

#include "learn/baselines/pivoting.hpp"

namespace figlearn::baselines {

bool PlainDescent::update_node(Index u) {
  const Index n = k.rows();
  Indices others(n - 1);
  for (Index i = 0; i < n - 1; ++i) others[i] = i < u ? i : i + 1;
  const Vector c = inverse(others, u);
  const Matrix q = Matrix(inverse(others, others)) - c * c.transpose() / inverse(u, u);
  const Vector b = Vector(k(others, u)) / k(u, u) + q.rowwise().sum() / n;
  Flags free = Flags::Zero(n - 1);
  const auto weights = nonnegative_minimum(q, b, free);
  if (!weights) return false;

  const Vector column = 1.0 / n - weights->array();
  const Vector image = q * column;
  theta(others, u) = column;
  theta(u, others) = column.transpose();
  theta(u, u) = 1 / k(u, u) + image.dot(column);
  inverse(others, others) = q + image * image.transpose() * k(u, u);
  inverse(others, u) = -k(u, u) * image;
  inverse(u, others) = -k(u, u) * image.transpose();
  inverse(u, u) = k(u, u);
  return true;
}

void PlainDescent::add_to_diagonal(Index u, double change) {
  theta(u, u) += change;
  // Sherman and Morrison's formula.
  const Vector c = inverse.row(u);
  inverse -= c * c.transpose() * (change / (1 + change * c[u]));
}

// Eigen keeps an outer product from BLAS, whose vectors are wider.
void TunedDescent::add_outer_product(double factor, Vector x) {
  x *= std::sqrt(std::abs(factor));
  const auto n = static_cast<int>(x.size());
  cblas_dger(CblasRowMajor, n, n, std::copysign(1, factor), x.data(), 1, x.data(), 1, inverse.data(), n);
}

bool TunedDescent::update_node(Index u) {
  const Index n = k.rows();
  // C becomes Q, with a row and a column of zeros at u.
  add_outer_product(-1 / inverse(u, u), inverse.row(u));
  inverse.row(u).setZero();
  inverse.col(u).setZero();
  Vector b = inverse * Vector::Constant(n, 1.0 / n);
  b += k.row(u) / k(u, u);
  b[u] = 0;
  const auto weights = nonnegative_minimum(inverse, b, neighbours_[u]);
  if (!weights) return false;

  const Vector column = 1.0 / n - weights->array();
  Vector image = inverse * column;
  theta.row(u) = column;
  theta.col(u) = column;
  theta(u, u) = 1 / k(u, u) + image.dot(column);
  image[u] = -1;
  add_outer_product(k(u, u), std::move(image));
  return true;
}

void TunedDescent::add_to_diagonal(Index u, double change) {
  theta(u, u) += change;
  add_outer_product(-change / (1 + change * inverse(u, u)), inverse.row(u));
}

}  // namespace figlearn::baselines
