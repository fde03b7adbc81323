#include "linalg/moments.hpp"

#include "linalg/products.hpp"

namespace figlearn {

Moments moments_of(Matrix signals) {
  const Index count = signals.rows();
  Vector mean = signals.transpose() * Vector::Ones(count) / count;
  signals.rowwise() -= mean.transpose();
  return {count, std::move(mean), gram(signals) / (count - 1)};
}

}  // namespace figlearn
