#include "data/array/npy_header.hpp"

#include <fmt/format.h>

#include <bit>

#include "data/text/cell.hpp"
#include "data/text/encoding.hpp"

namespace figlearn::tables {
namespace {

[[noreturn]] void refuse_npy_header(const InputFile& file) {
  file.fail("the NPY header is damaged or cut short");
}

/// It is a Python dictionary: {'descr': '<f8', 'fortran_order': False, 'shape': (3, 4), }
std::string read_dictionary(const InputFile& file, std::uint64_t& end) {
  constexpr std::size_t longest_header = 1 << 20;
  const std::string start = file.bytes_at(0, 12);
  if (start.size() < 12 || !start.starts_with("\x93NUMPY")) refuse_npy_header(file);
  const int version = static_cast<unsigned char>(start[6]);
  if (version < 1 || version > 3) file.fail(fmt::format("NPY version {} is not known; 1 to 3 are", version));
  const std::size_t length_bytes = version == 1 ? 2 : 4;
  std::size_t length = 0;
  for (std::size_t i = length_bytes; i-- > 0;)
    length = length << 8 | static_cast<unsigned char>(start[8 + i]);
  if (length > longest_header) refuse_npy_header(file);
  end = 8 + length_bytes + length;
  const std::string dictionary = file.bytes_at(8 + length_bytes, length);
  if (dictionary.size() < length) refuse_npy_header(file);
  return as_utf8(dictionary);
}

std::optional<Extents> shape_in(std::string_view text) {
  constexpr std::size_t most_axes = 64;
  const std::size_t end = text.find(')');
  if (!text.starts_with('(') || end == std::string_view::npos) return std::nullopt;
  Extents shape;
  for (std::string_view rest = trimmed(text.substr(1, end - 1)); !rest.empty();) {
    const std::size_t comma = rest.find(',');
    std::string_view digits = trimmed(rest.substr(0, comma));
    if (digits.ends_with('L')) digits.remove_suffix(1);  // Python 2
    const std::optional<std::size_t> extent = whole_number(digits);
    if (!extent || shape.size() == most_axes) return std::nullopt;
    shape.push_back(*extent);
    rest = comma == std::string_view::npos ? "" : trimmed(rest.substr(comma + 1));
  }
  return shape;
}

}  // namespace

NpyHeader read_npy_header(const InputFile& file) {
  NpyHeader header;
  const std::string dictionary = read_dictionary(file, header.data_start);
  const auto from_value_of = [&](std::string_view key) {
    const std::size_t colon = dictionary.find(':', dictionary.find(key));
    if (colon == std::string::npos) refuse_npy_header(file);
    return trimmed(std::string_view(dictionary).substr(colon + 1));
  };
  const std::string_view type = from_value_of("descr");
  if (type.starts_with('[')) return {"[", {'V'}, false, {}, 0};
  const std::size_t end = type.empty() ? std::string_view::npos : type.find(type[0], 1);
  if (end == std::string_view::npos || end < 3) refuse_npy_header(file);
  header.code = type.substr(1, end - 1);
  const char foreign_order = std::endian::native == std::endian::little ? '>' : '<';
  header.type = {header.code[1], whole_number(header.code.substr(2)).value_or(0),
                 header.code[0] == foreign_order};

  const std::string_view order = from_value_of("fortran_order");
  header.column_major = order.starts_with("True");
  const std::optional<Extents> shape = shape_in(from_value_of("shape"));
  if (!shape || (!header.column_major && !order.starts_with("False"))) refuse_npy_header(file);
  header.shape = *shape;
  return header;
}

}  // namespace figlearn::tables
