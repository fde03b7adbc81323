#pragma once

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/gaps.hpp"
#include "base/parameters.hpp"
#include "store/provenance.hpp"

namespace figlearn {

/// A group whose datasets are refused unless they have the shape and the values that the rest relies on.
class CheckedGroup {
 public:
  static constexpr Range finite{-std::numeric_limits<double>::max(), std::numeric_limits<double>::max()};

  explicit CheckedGroup(hdf5::Group group, std::string path = "/")
      : group_(std::move(group)), path_(std::move(path)) {}

  const hdf5::Group* operator->() const { return &group_; }
  CheckedGroup group(const std::string& name) const {
    return CheckedGroup(group_.group(name), path_ + name + "/");
  }

  /// Without a range, gaps are allowed.
  Array vector(const std::string& name, Index size, std::optional<Range> range = finite) const {
    Array values = group_.read_vector(name);
    require(values.size() == size, name, fmt::format("has {} values, not {}", values.size(), size));
    check_values(name, values_of(values), range);
    return values;
  }

  Matrix matrix(const std::string& name, Index rows, Index columns,
                std::optional<Range> range = finite) const {
    Matrix values = group_.read_matrix(name);
    require(values.rows() == rows && values.cols() == columns, name,
            fmt::format("is {} x {}, not {} x {}", values.rows(), values.cols(), rows, columns));
    check_values(name, values_of(values), range);
    return values;
  }

  void require(bool holds, const std::string& name, std::string_view fault) const {
    if (!holds)
      throw InputError(fmt::format("{}: is damaged: {}{} {}", group_.file_name(), path_, name, fault));
  }

 private:
  void check_values(const std::string& name, std::span<const double> values,
                    std::optional<Range> range) const {
    const auto fits = [range](double value) {
      if (!std::isfinite(value)) return !range && is_gap(value);
      return !range ||
             (value <= range->high && (range->excludes_low ? value > range->low : value >= range->low));
    };
    const auto misfit = std::ranges::find_if_not(values, fits);
    if (misfit != values.end()) require(false, name, fmt::format("holds {}", *misfit));
  }

  hdf5::Group group_;
  std::string path_;
};

}  // namespace figlearn
