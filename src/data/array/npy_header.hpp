#pragma once

#include "data/array/flat.hpp"
#include "data/input_file.hpp"

namespace figlearn::tables {

/// NumPy Enhancement Proposal 1, versions 1 to 3.
struct NpyHeader {
  /// Such as "<f8", or "[" for records.
  std::string code;
  /// For texts, the kind is 'U' or 'S', and `bytes` counts the characters.
  NumberType type;
  bool column_major = false;
  Extents shape;
  std::uint64_t data_start = 0;
};

NpyHeader read_npy_header(const InputFile& file);

}  // namespace figlearn::tables
