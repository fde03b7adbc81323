#include "data/plain_matrix.hpp"

#include <fcntl.h>
#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/descriptor.hpp"
#include "base/gaps.hpp"
#include "base/limits.hpp"
#include "data/csv_text.hpp"
#include "data/text/cell.hpp"
#include "data/text/encoding.hpp"

namespace figlearn {
namespace {

/// Enough for any double that is not written out with all its zeros.
constexpr std::size_t most_bytes_a_number = 64;

std::string read_bounded(const std::filesystem::path& path, std::size_t numbers, const std::string& name) {
  // Reading a named pipe would wait for ever.
  if (!std::filesystem::is_regular_file(path)) throw std::runtime_error(name + " is not a regular file");
  const Descriptor file(path, O_RDONLY, name);
  if (file.size() > (1 << 20) + most_bytes_a_number * numbers) {
    throw std::runtime_error(fmt::format("{} has {}, far more than {} can take", name,
                                         format_bytes(file.size()), counted(numbers, "number")));
  }
  std::string text(file.size(), '\0');
  text.resize(file.read(text.data(), text.size()));
  std::erase(text, '\r');
  return text;
}

std::optional<double> plain_value(std::string_view cell) {
  if (const double value = tables::simple_number(cell, tables::DecimalMark::point); !is_gap(value))
    return value;
  cell = tables::trimmed(cell);
  if (cell.size() >= 2 && cell.starts_with('"') && cell.ends_with('"'))
    cell = cell.substr(1, cell.size() - 2);
  if (tables::is_one_of(cell, {"true", "false"})) return tables::is_one_of(cell, {"true"}) ? 1 : 0;
  return tables::is_plain_number(cell) ? tables::cell_number(cell, tables::DecimalMark::unknown)
                                       : std::nullopt;
}

/// Takes the text up to the mark off the front.
std::string_view take_until(std::string_view& text, char mark) {
  const std::string_view part = text.substr(0, text.find(mark));
  text.remove_prefix(std::min(part.size() + 1, text.size()));
  return part;
}

std::string not_finite(std::string_view cell) {
  return tables::in_quotes(tables::as_utf8(cell.substr(0, 100))) + " is not a finite number";
}

}  // namespace

void write_csv_matrix(const std::vector<std::string>& names, const Matrix& rows,
                      const std::function<void(std::string_view)>& write) {
  constexpr std::size_t piece = 1 << 16;
  std::vector<std::string> header(names.size());
  std::ranges::transform(names, header.begin(), csv_text);
  write(join(header, ",") + "\n");

  std::vector<char> buffer(piece + most_bytes_a_number);
  char* end = buffer.data();
  for (Index i = 0; i < rows.rows(); ++i) {
    for (Index j = 0; j < rows.cols(); ++j) {
      end = is_gap(rows(i, j)) ? std::copy_n("NaN", 3, end)
                               : fmt::format_to(end, FMT_COMPILE("{}"), rows(i, j));
      *end++ = j + 1 < rows.cols() ? ',' : '\n';
      if (end < buffer.data() + piece) continue;
      write({buffer.data(), end});
      end = buffer.data();
    }
  }
  write({buffer.data(), end});
}

Matrix read_square_matrix(const std::filesystem::path& path, Index n, const std::string& name) {
  const std::string text = read_bounded(path, n * n, name);
  std::string_view rest = tables::trimmed(text);
  if (const Index lines = rest.empty() ? 0 : std::ranges::count(rest, '\n') + 1; lines != n) {
    throw std::runtime_error(fmt::format("{} has {}, not {}{}", name, counted(lines, "line"), n,
                                         lines == n + 1 ? "; write no header" : ""));
  }
  Matrix matrix(n, n);
  for (Index i = 0; i < n; ++i) {
    std::string_view line = take_until(rest, '\n');
    if (const Index cells = std::ranges::count(line, ',') + 1; cells != n) {
      throw std::runtime_error(
          fmt::format("{}, line {}: {}, not {}; write numbers with commas between them, and no names", name,
                      i + 1, counted(cells, "cell"), n));
    }
    for (Index j = 0; j < n; ++j) {
      const std::string_view cell = take_until(line, ',');
      const std::optional<double> value = i == j ? 0 : plain_value(cell);
      if (!value)
        throw std::runtime_error(
            fmt::format("{}, line {}, column {}: {}", name, i + 1, j + 1, not_finite(cell)));
      matrix(i, j) = *value;
    }
  }
  return matrix;
}

double read_single_number(const std::filesystem::path& path, const std::string& name) {
  const std::string text = read_bounded(path, 1, name);
  if (const std::optional<double> value = plain_value(text)) return *value;
  throw std::runtime_error(name + ": " + not_finite(tables::trimmed(text)));
}

}  // namespace figlearn
