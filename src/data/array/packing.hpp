#pragma once

#include <functional>
#include <limits>
#include <span>
#include <vector>

namespace figlearn::tables {

struct NumericAttribute {
  /// None if there is no such attribute.
  std::vector<double> values;
  bool is_floating = false;
};

/// How stored numbers become values: CF conventions, 2.5.1 (missing data) and 8.1 (packed data).
class Packing {
 public:
  struct Storage {
    bool is_floating = true;
    std::size_t bytes = 8;
    /// Signed integers that stand for unsigned ones, which classic NetCDF lacks.
    bool meant_unsigned = false;
    /// What was never written holds this, unless _FillValue says otherwise.
    std::vector<double> default_fill;
  };

  Packing(const Storage& storage, const std::function<NumericAttribute(const char* name)>& attribute);

  /// Gaps become NaN.
  void unpack(std::span<double> values) const;
  /// Whether the values are the stored floats as they are.
  bool gives_floats() const { return is_single_ && scale_ == 1 && offset_ == 0; }

 private:
  bool is_single_;
  std::vector<double> gaps_;
  double wrap_ = 0;
  double scale_ = 1;
  double offset_ = 0;
  double lowest_ = -std::numeric_limits<double>::infinity();
  double highest_ = std::numeric_limits<double>::infinity();
};

}  // namespace figlearn::tables
