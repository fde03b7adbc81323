#pragma once

#include "data/input_file.hpp"

namespace figlearn::tables {

/// Throws InputError, with the format's name and what to do instead, for a known format that is not read.
void refuse_foreign_format(const InputFile& file);

}  // namespace figlearn::tables
