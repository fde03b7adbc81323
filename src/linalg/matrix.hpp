#pragma once

#include <Eigen/Core>

#include <algorithm>
#include <span>
#include <type_traits>
#include <vector>

namespace figlearn {

// Eigen's types, whose large products go to BLAS. A size alone leaves the entries unset: use Zero(...).

using Index = Eigen::Index;
using Indices = std::vector<Index>;

/// Stored row by row, as signals, files and messages are.
using Matrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
using Vector = Eigen::VectorXd;

/// Their counterparts for formulas that hold entry by entry. Assignment converts either way.
using Array = Eigen::ArrayXd;
using ArrayXX = Eigen::Array<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
using Flags = Eigen::ArrayX<bool>;

/// All the entries, in the order in which they are stored.
template <typename Dense>
auto values_of(Dense& a) {
  return std::span(a.data(), static_cast<std::size_t>(a.size()));
}

template <typename Dense>
auto row_of(Dense& a, Index i) {
  return values_of(a).subspan(i * a.cols(), a.cols());
}

/// A view of a span or a std::vector, which can be written to if that can.
template <typename Values>
auto as_array(Values&& values) {
  constexpr bool is_const = std::is_const_v<std::remove_pointer_t<decltype(values.data())>>;
  return Eigen::Map<std::conditional_t<is_const, const Array, Array>>(values.data(), std::ssize(values));
}

/// A + ridge I
inline Matrix with_ridge(Matrix a, double ridge) {
  a.diagonal().array() += ridge;
  return a;
}

/// Where the condition holds.
inline Indices indices_where(const Flags& condition) {
  Indices indices;
  indices.reserve(condition.count());
  for (Index i = 0; i < condition.size(); ++i) {
    if (condition[i]) indices.push_back(i);
  }
  return indices;
}

}  // namespace figlearn
