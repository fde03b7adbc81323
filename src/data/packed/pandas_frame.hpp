#pragma once

#include "data/input_file.hpp"

namespace figlearn::tables {

/// A frame that pandas' `to_hdf` wrote, in either of its formats, as CSV. None if the HDF5 file holds no
/// frame, or if `variable` or the file's only table is a plain dataset.
std::optional<InputFile> frame_as_csv(const InputFile& file, const std::string& variable);

}  // namespace figlearn::tables
