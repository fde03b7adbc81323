#include "model/scatter.hpp"

#include <algorithm>

#include "linalg/functions.hpp"
#include "linalg/products.hpp"

namespace figlearn {

Scatter::Scatter(Index columns)
    : block_(std::max<Index>(256, columns), columns),
      sums_(Vector::Zero(columns)),
      products_(Matrix::Zero(columns, columns)) {}

void Scatter::add(const Array& row) {
  block_.row(waiting_) = row;
  sums_.array() += row;
  ++count_;
  if (++waiting_ == block_.rows()) flush();
}

void Scatter::flush() {
  block_.bottomRows(block_.rows() - waiting_).setZero();
  products_ += gram(block_);
  waiting_ = 0;
}

Moments Scatter::moments() {
  if (waiting_ > 0) flush();
  return {count_, sums_ / count_, (products_ - outer_products(sums_).matrix() / count_) / (count_ - 1)};
}

}  // namespace figlearn
