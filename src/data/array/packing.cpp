#include "data/array/packing.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace figlearn::tables {

Packing::Packing(const Storage& storage, const std::function<NumericAttribute(const char* name)>& attribute)
    : is_single_(storage.is_floating && storage.bytes == 4) {
  const auto first_or = [&](const char* name, double fallback) {
    const std::vector<double> values = attribute(name).values;
    return values.empty() ? fallback : values[0];
  };
  scale_ = first_or("scale_factor", 1);
  offset_ = first_or("add_offset", 0);
  if (storage.meant_unsigned && !storage.is_floating)
    wrap_ = std::ldexp(1, 8 * static_cast<int>(storage.bytes));

  // Attributes are often wider than the variable, whose values are rounded.
  const auto as_stored = [&](double value) {
    if (is_single_ && std::abs(value) <= std::numeric_limits<float>::max())
      return double{static_cast<float>(value)};
    return value < 0 ? value + wrap_ : value;
  };
  gaps_ = attribute("_FillValue").values;
  if (gaps_.empty()) gaps_ = storage.default_fill;
  for (const double mark : attribute("missing_value").values) gaps_.push_back(mark);
  std::ranges::transform(gaps_, gaps_.begin(), as_stored);

  const auto bound = [&](const NumericAttribute& given, std::size_t index, bool upper) {
    double value = given.values[index];
    // Many files give the range of packed integers in the units of the values.
    if (given.is_floating && !storage.is_floating && scale_ != 0) {
      upper = upper == (scale_ > 0);
      value = (value - offset_) / scale_ + (upper ? 0.5 : -0.5);
    } else {
      value = as_stored(value);
    }
    (upper ? highest_ : lowest_) = value;
  };
  if (const NumericAttribute low = attribute("valid_min"); !low.values.empty()) bound(low, 0, false);
  if (const NumericAttribute high = attribute("valid_max"); !high.values.empty()) bound(high, 0, true);
  if (const NumericAttribute range = attribute("valid_range"); range.values.size() == 2) {
    bound(range, 0, false);
    bound(range, 1, true);
  }
}

void Packing::unpack(std::span<double> values) const {
  for (double& value : values) {
    if (value < 0) value += wrap_;
    const bool gap = value < lowest_ || value > highest_ || std::ranges::find(gaps_, value) != gaps_.end();
    value = gap ? NAN : value * scale_ + offset_;
  }
}

}  // namespace figlearn::tables
