#include <fmt/format.h>
#include <hdf5.h>

#include <array>
#include <cmath>
#include <cstring>

#include "data/array/hdf5_input.hpp"
#include "data/limits.hpp"
#include "data/text/encoding.hpp"

namespace figlearn::tables {
namespace {

/// The type in memory that holds a stored one whole.
hid_t widest_like(hid_t stored) {
  const H5T_class_t kind = H5Tget_class(stored);
  if (kind == H5T_FLOAT) return H5T_NATIVE_DOUBLE;
  if (kind == H5T_BITFIELD) return H5T_NATIVE_B64;  // PyTables' Boolean
  if (kind == H5T_INTEGER) return H5Tget_sign(stored) == H5T_SGN_NONE ? H5T_NATIVE_UINT64 : H5T_NATIVE_INT64;
  return kind == H5T_STRING && H5Tis_variable_str(stored) == 0 ? stored : H5I_INVALID_HID;
}

template <typename Number>
Number number_at(const char* bytes) {
  Number number{};
  std::memcpy(&number, bytes, sizeof number);
  return number;
}

}  // namespace

std::vector<std::string> Hdf5Input::cells(const std::string& field, const Slab& slab,
                                          std::size_t count) const {
  const hdf5::Handle whole = own(H5Dget_type(id_));
  const hdf5::Handle stored =
      own(field.empty()
              ? H5Tcopy(whole)
              : H5Tget_member_type(whole, id_.place().check(H5Tget_member_index(whole, field.c_str()))));
  const bool is_array = H5Tget_class(stored) == H5T_ARRAY;
  const hdf5::Handle element = own(is_array ? H5Tget_super(stored) : H5Tcopy(stored));
  const hid_t cell = widest_like(element);
  const std::size_t size = cell < 0 ? 0 : H5Tget_size(cell);
  const hsize_t width = H5Tget_size(stored) / std::max<std::size_t>(1, H5Tget_size(element));
  if (size == 0 || element_count(slab.extents(shape())) * width != count ||
      count > max_unpacked_bytes / 4 / size)
    file_.fail("a part of the frame is damaged, or of a type that is not read; save it as CSV");

  const hdf5::Handle member = own(is_array ? H5Tarray_create2(cell, 1, &width) : H5Tcopy(cell));
  const hdf5::Handle memory = own(field.empty() ? H5Tcopy(member) : H5Tcreate(H5T_COMPOUND, width * size));
  if (!field.empty()) id_.place().check(H5Tinsert(memory, field.c_str(), 0, member));
  std::string bytes(count * size, '\0');
  if (count > 0) read_as(memory, slab, bytes.data());

  const bool is_single = H5Tget_size(element) <= sizeof(float);
  std::vector<std::string> texts;
  texts.reserve(count);
  for (const char* start = bytes.data(); texts.size() < count; start += size) {
    if (cell == H5T_NATIVE_DOUBLE) {
      const auto number = number_at<double>(start);
      texts.push_back(std::isnan(number) ? ""
                      : is_single        ? fmt::format("{}", static_cast<float>(number))
                                         : fmt::format("{}", number));
    } else if (cell == H5T_NATIVE_INT64) {
      texts.push_back(std::to_string(number_at<std::int64_t>(start)));
    } else {
      texts.push_back(cell == element ? as_utf8({start, strnlen(start, size)})
                                      : std::to_string(number_at<std::uint64_t>(start)));
    }
  }
  return texts;
}

std::string Hdf5Input::first_byte_string() const {
  if (shape() != Extents{1}) return "";
  const hdf5::Handle type = own(H5Tvlen_create(H5T_NATIVE_UCHAR));
  hvl_t stored{};
  read_as(type, {0, 0, 1}, &stored);
  const std::unique_ptr<void, herr_t (*)(void*)> owner(stored.p, H5free_memory);
  return {static_cast<const char*>(stored.p), stored.len};
}

}  // namespace figlearn::tables
