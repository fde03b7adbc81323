#pragma once

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/parameters.hpp"
#include "store/hdf5.hpp"

namespace figlearn {

/// What a dataset may hold, and how it is stored.
struct StoredValues {
  Range range = {};
  hdf5::Stored stored = hdf5::Stored::real;
  bool allows_gaps = false;
  bool allows_infinity = false;

  bool allow(double value) const {
    if (!std::isfinite(value)) return std::isnan(value) ? allows_gaps : allows_infinity;
    return value <= range.high && (range.excludes_low ? value > range.low : value >= range.low);
  }
};

inline constexpr Index any_size = -1;

/// A group of a model file, whose functions either all write or all read. So one description of the layout
/// serves both. Reading refuses a dataset unless it has the shape and the values that the rest relies on.
template <bool IsRead>
class ModelGroup {
 public:
  /// The root must outlive this object.
  explicit ModelGroup(const hdf5::Group& root) : group_(root) {}
  ModelGroup(const ModelGroup&) = delete;
  ModelGroup& operator=(const ModelGroup&) = delete;

  ModelGroup group(const std::string& name) const {
    return ModelGroup(IsRead ? group_.group(name) : group_.create_group(name), path_ + name + "/");
  }

  /// Whether a part that may be absent is there: in the file for reading, and else in memory.
  bool has(const std::string& name, bool is_in_memory) const {
    return IsRead ? group_.has(name) : is_in_memory;
  }

  /// The same, as the part to read into or to write, or null.
  auto* part(const std::string& name, auto& optional) const {
    if constexpr (IsRead) {
      if (group_.has(name)) optional.emplace();
    }
    return optional ? &*optional : nullptr;
  }

  template <typename Value>
  void attribute(const std::string& name, Value& value) const {
    if constexpr (std::is_integral_v<Value>) {
      if constexpr (IsRead) value = static_cast<Value>(group_.integer(name));
      if constexpr (!IsRead) group_.set_integer(name, static_cast<std::int64_t>(value));
    } else if constexpr (std::is_floating_point_v<Value>) {
      if constexpr (IsRead) value = group_.real(name);
      if constexpr (!IsRead) group_.set_real(name, value);
    } else {
      if constexpr (IsRead) value = group_.text(name);
      if constexpr (!IsRead) group_.set_text(name, value);
    }
  }

  void optional_attribute(const std::string& name, auto& number) const {
    if constexpr (IsRead) {
      if (group_.has_attribute(name)) number.emplace();
    }
    if (number) attribute(name, *number);
  }

  void texts(const std::string& name, auto& values) const {
    if constexpr (IsRead) values = group_.read_texts(name);
    if constexpr (!IsRead) group_.write(name, values);
  }

  void vector(const std::string& name, auto& values, Index size, const StoredValues& kind = {}) const {
    if constexpr (IsRead) values = group_.read_vector(name);
    if constexpr (!IsRead) return group_.write(name, values, kind.stored);
    require(size == any_size || values.size() == size, name,
            fmt::format("has {} values, not {}", values.size(), size));
    check_values(name, values_of(values), kind);
  }

  void matrix(const std::string& name, auto& values, Index rows, Index columns,
              const StoredValues& kind = {}) const {
    if constexpr (IsRead) values = group_.read_matrix(name);
    if constexpr (!IsRead) return group_.write(name, values, kind.stored);
    if (rows == any_size) rows = values.rows();
    if (columns == any_size) columns = values.cols();
    require(values.rows() == rows && values.cols() == columns, name,
            fmt::format("is {} x {}, not {} x {}", values.rows(), values.cols(), rows, columns));
    check_values(name, values_of(values), kind);
  }

  /// One text of each item. Reading makes the items.
  void text_of_each(const std::string& name, auto& items, auto member) const {
    std::vector<std::string> values(items.size());
    std::ranges::transform(items, values.begin(), member);
    texts(name, values);
    if constexpr (IsRead) {
      for (std::string& value : values) items.emplace_back().*member = std::move(value);
    }
  }

  /// One number of each item. Reading makes the items if `size` is any.
  void number_of_each(const std::string& name, auto& items, auto field, Index size,
                      const StoredValues& kind) const {
    Array values(items.size());
    std::ranges::transform(items, values.data(), field);
    vector(name, values, size, kind);
    if constexpr (IsRead) {
      items.resize(values.size());
      using Number = std::remove_reference_t<decltype(std::invoke(field, items[0]))>;
      for (Index i = 0; i < values.size(); ++i) std::invoke(field, items[i]) = static_cast<Number>(values[i]);
    }
  }

  void require(bool holds, const std::string& name, std::string_view fault) const {
    if (IsRead && !holds)
      throw InputError(fmt::format("{}: is damaged: {}{} {}", group_.file_name(), path_, name, fault));
  }

 private:
  ModelGroup(hdf5::Group group, std::string path)
      : group_(owned_.emplace(std::move(group))), path_(std::move(path)) {}

  void check_values(const std::string& name, std::span<const double> values, const StoredValues& kind) const {
    const auto misfit = std::ranges::find_if_not(values, [&](double value) { return kind.allow(value); });
    if (misfit != values.end()) require(false, name, fmt::format("holds {}", *misfit));
  }

  std::optional<hdf5::Group> owned_;
  const hdf5::Group& group_;
  std::string path_ = "/";
};

}  // namespace figlearn
