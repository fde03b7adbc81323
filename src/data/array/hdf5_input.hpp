#pragma once

#include <cstdint>

#include "base/hdf5_handle.hpp"
#include "data/array/packing.hpp"
#include "data/array/variables.hpp"

namespace figlearn::tables {

/// Owns an object in somebody else's HDF5 file. A damaged file throws InputError.
class Hdf5Input {
 public:
  /// The root group.
  explicit Hdf5Input(const InputFile& file);
  Hdf5Input open(const std::string& path) const;

  /// All below this group. Links are not followed, so no other file is opened.
  std::vector<Variable> datasets() const;
  bool has_attribute(const char* name) const;
  NumericAttribute numeric_attribute(const char* name) const;
  /// None unless the attribute is a list of `count` texts.
  std::vector<std::string> text_attribute(const char* name, std::size_t count) const;
  /// "" unless the attribute is one text.
  std::string text(const std::string& attribute) const;

  // Of a dataset.
  Extents shape() const;
  Extents chunk() const;
  Packing packing() const;
  void read(const Slab& slab, std::span<double> values) const;
  std::vector<double> read_all() const;
  /// The datasets that it points to; none unless it is a list of `count` references.
  std::vector<Hdf5Input> referenced(std::size_t count) const;
  /// None unless it is a list of `count` texts.
  std::vector<std::string> texts(std::size_t count) const;
  /// The numbers or texts in a slab, or in one `field` of its records, which must be `count`. "" for NaN.
  std::vector<std::string> cells(const std::string& field, const Slab& slab, std::size_t count) const;
  /// Of a list of one run of bytes, as which PyTables stores a pickle.
  std::string first_byte_string() const;

 private:
  void read_as(std::int64_t type, const Slab& slab, void* buffer) const;
  Hdf5Input(InputFile file, hdf5::Handle id) : file_(std::move(file)), id_(std::move(id)) {}
  hdf5::Handle own(std::int64_t id) const { return {id, id_.place()}; }

  InputFile file_;
  hdf5::Handle id_;
};

}  // namespace figlearn::tables
