#pragma once

#include <nlohmann/json.hpp>
#include <span>
#include <string>
#include <string_view>

#include "linalg/matrix.hpp"
#include "report/grid.hpp"

// The pieces that all pages' data is made of, each of bounded size. report/page/data.d.ts gives their shapes.
namespace figlearn {

using Json = nlohmann::json;

/// Few digits make a small page. A number that is not finite becomes null.
Json rounded(double value, int digits = 4);
Json rounded(std::span<const double> values, int digits = 4);

/// A user's text on one line, cut short if it is very long.
std::string label_text(std::string_view text, std::size_t most_bytes = 120);

/// "1,234,567"
std::string count_text(std::size_t count);

/// A NamedText. A text longer than any reader would scroll through is cut short.
Json named_text(std::string_view name, std::string_view text);

Json table_data(const Grid& grid);

/// Of a symmetric matrix. One with more rows than `most_cells` is averaged over blocks.
Json matrix_data(const Matrix& matrix, std::size_t most_cells);
/// The same with negative values, which `matrix_data` takes for 0.
Json signed_matrix_data(const Matrix& matrix, std::size_t most_cells);

/// A long curve keeps its ends, and the lowest and the highest point of each stretch.
Json curve_data(const Array& x, const Array& y);
/// Against the iteration, from 1.
Json loss_data(const Array& loss);

}  // namespace figlearn
