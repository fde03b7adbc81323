#include "report/page_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "base/parameters.hpp"
#include "base/text.hpp"

namespace figlearn {
namespace {

/// The upper triangle of the means over blocks, leaving out the matrix's own diagonal.
std::vector<double> block_means(const Matrix& matrix, std::size_t size) {
  const std::size_t n = matrix.rows();
  const auto start = [&](std::size_t block) { return block * n / size; };
  std::vector<double> means;
  for (std::size_t a = 0; a < size; ++a) {
    for (std::size_t b = a; b < size; ++b) {
      double sum = 0;
      double count = 0;
      for (std::size_t i = start(a); i < start(a + 1); ++i) {
        for (std::size_t j = std::max(start(b), i + 1); j < start(b + 1); ++j, ++count) sum += matrix(i, j);
      }
      means.push_back(count > 0 && std::isfinite(sum) ? sum / count : 0);
    }
  }
  return means;
}

Json levels_data(Index nodes, std::size_t size, const Array& means) {
  const double greatest = means.size() == 0 ? 0 : means.abs().maxCoeff();
  const double top = greatest > 0 ? greatest : 1;
  Json levels = Json::array();
  for (const double mean : means) levels.push_back(std::lround(99 * (mean / top)));
  return {{"nodes", nodes}, {"size", size}, {"top", rounded(top)}, {"levels", levels}};
}

}  // namespace

Json rounded(double value, int digits) {
  if (!std::isfinite(value)) return nullptr;
  return parse_number(fmt::format("{:.{}g}", value, digits)).value_or(value);
}

Json rounded(std::span<const double> values, int digits) {
  Json list = Json::array();
  for (const double value : values) list.push_back(rounded(value, digits));
  return list;
}

std::string label_text(std::string_view text, std::size_t most_bytes) {
  return on_one_line(cut_short(text, most_bytes));
}

std::string count_text(std::size_t count) {
  return count < 1000 ? std::to_string(count)
                      : fmt::format("{},{:03}", count_text(count / 1000), count % 1000);
}

Json named_text(std::string_view name, std::string_view text) {
  return Json::array({label_text(name), cut_short(text, 50'000)});
}

Json table_data(const Grid& grid) {
  Json table{{"columns", Json::array()}, {"rows", Json::array()}, {"notes", grid.notes}};
  for (const Grid::Column& column : grid.columns) {
    table["columns"].push_back({{"title", label_text(column.title)}, {"is_number", column.is_number}});
  }
  for (const Grid::Line& line : grid.lines) {
    Json cells = Json::array();
    for (const Grid::Cell& cell : line.cells)
      cells.push_back(Json::array({(cell.has_dagger ? "†" : "") + label_text(cell.text, 400), cell.margin}));
    table["rows"].push_back(
        {{"cells", cells}, {"starts_block", line.starts_block}, {"is_aside", line.is_aside}});
  }
  return table;
}

Json matrix_data(const Matrix& matrix, std::size_t most_cells) {
  const std::size_t size = std::min<std::size_t>(matrix.rows(), most_cells);
  return levels_data(matrix.rows(), size, as_array(block_means(matrix, size)).max(0));
}

Json signed_matrix_data(const Matrix& matrix, std::size_t most_cells) {
  const std::size_t size = std::min<std::size_t>(matrix.rows(), most_cells);
  return levels_data(matrix.rows(), size, as_array(block_means(matrix, size)));
}

Json curve_data(const Array& x, const Array& y) {
  constexpr std::size_t stretches = 150;
  const std::size_t size = std::min(x.size(), y.size());
  const std::size_t stretch = (size + stretches - 1) / stretches;
  std::set<std::size_t> kept;
  if (size > 0) kept = {0, size - 1};
  for (std::size_t first = 0; first < size; first += stretch) {
    const auto part = values_of(y).subspan(first, std::min(stretch, size - first));
    const auto [lowest, highest] = std::minmax_element(part.begin(), part.end());
    kept.insert(first + static_cast<std::size_t>(lowest - part.begin()));
    kept.insert(first + static_cast<std::size_t>(highest - part.begin()));
  }
  Json curve{{"x", Json::array()}, {"y", Json::array()}};
  for (const std::size_t k : kept) {
    curve["x"].push_back(rounded(x[k], 6));
    curve["y"].push_back(rounded(y[k], 6));
  }
  return curve;
}

Json loss_data(const Array& loss) {
  return curve_data(Array::LinSpaced(loss.size(), 1, loss.size()), loss);
}

}  // namespace figlearn
