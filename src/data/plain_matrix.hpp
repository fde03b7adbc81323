#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "linalg/matrix.hpp"

namespace figlearn {

// Matrices as plain CSV, for other programs.

/// A header of names, then the rows with every digit, and NaN for a gap. `write` gets it piece by piece.
void write_csv_matrix(const std::vector<std::string>& names, const Matrix& rows,
                      const std::function<void(std::string_view)>& write);

/// n lines of n numbers with commas, where true and false count as 1 and 0. Whatever stands on the diagonal
/// becomes 0. Throws std::runtime_error with the place and the cause, calling the file `name`.
Matrix read_square_matrix(const std::filesystem::path& path, Index n, const std::string& name);

/// A file's one number. Throws likewise.
double read_single_number(const std::filesystem::path& path, const std::string& name);

}  // namespace figlearn
