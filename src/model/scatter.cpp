#include "model/scatter.hpp"

#include <algorithm>

#include "linalg/parallel.hpp"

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
  products_.selfadjointView<Eigen::Upper>().rankUpdate(block_.topRows(waiting_).transpose());
  waiting_ = 0;
}

Moments Scatter::moments() {
  if (waiting_ > 0) flush();
  mirror_upper(products_);
  return {count_, sums_ / count_,
          by_rows((products_ - sums_.lazyProduct(sums_.transpose()) / count_) / (count_ - 1))};
}

}  // namespace figlearn
