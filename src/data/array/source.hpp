#pragma once

#include <span>
#include <string>
#include <vector>

#include "data/table.hpp"

namespace figlearn::tables {

using Extents = std::vector<std::size_t>;

/// Saturates, since a damaged file can state any size.
std::size_t element_count(std::span<const std::size_t> extents);

struct ArrayLayout {
  /// For people: "HDF5, dataset /data".
  std::string format;
  Extents shape;
  /// The first index changes fastest, as in Fortran and MATLAB.
  bool column_major = false;
  /// Where the observations lie, unless the user says otherwise.
  std::size_t time_axis = 0;
  /// The format has conventions for names, so none are guessed at.
  bool states_its_axes = false;
  bool is_single_precision = false;
  /// The shape of the pieces that are compressed together, or none.
  Extents chunk;
};

/// The indices from `first` to `first + count` along one axis, and all along the others.
struct Slab {
  std::size_t axis = 0;
  std::size_t first = 0;
  std::size_t count = 0;

  Extents start(const Extents& shape) const;
  Extents extents(const Extents& shape) const;
};

/// An array of numbers with two or more axes in a binary file. One axis counts the observations; the others
/// together count the nodes, with the last changing fastest.
class ArraySource {
 public:
  virtual ~ArraySource() = default;

  const ArrayLayout& layout() const { return layout_; }
  /// In the file's own order, with NaN for gaps.
  virtual void read(const Slab& slab, std::span<double> values) = 0;
  /// Adds what the file knows of the `nodes` when `axis` counts the observations: names, places, dates.
  virtual void describe(std::size_t /*axis*/, std::size_t /*nodes*/, TableInfo& /*info*/) {}
  virtual std::string label(std::size_t /*observation*/) const { return ""; }

 protected:
  ArrayLayout layout_;
};

}  // namespace figlearn::tables
