#pragma once

#include "data/input_file.hpp"

namespace figlearn::tables {

/// The table inside an archive, a workbook or a file of pandas' frames; any other file as it is. `variable`
/// picks among several, and is cleared once it has.
InputFile unpacked(const InputFile& file, std::string& variable);

/// Of a file that must hold one table.
inline InputFile unpacked(const InputFile& file) {
  std::string variable;
  return unpacked(file, variable);
}

}  // namespace figlearn::tables
