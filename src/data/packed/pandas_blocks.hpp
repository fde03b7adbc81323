#pragma once

#include "data/array/hdf5_input.hpp"

namespace figlearn::tables {

/// Columns that pandas stored together.
struct FrameBlock {
  std::vector<std::string> names;
  /// The cells of some rows, row after row.
  std::function<std::vector<std::string>(std::size_t first, std::size_t count)> read;
};

struct FrameBlocks {
  std::size_t rows = 0;
  std::vector<FrameBlock> index;
  std::vector<FrameBlock> values;
  /// The names of the values, in the frame's order.
  std::vector<std::string> columns;
  /// What stands for one of the objects that could not be decoded, if there are any.
  std::string opaque = {};
};

/// Of the group at `path`. Throws InputError if its parts do not fit together.
FrameBlocks read_frame_blocks(const InputFile& file, const std::string& path);

}  // namespace figlearn::tables
