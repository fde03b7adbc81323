#ifdef FIGLEARN_HAS_NETCDF

#include "data/netcdf/netcdf_input.hpp"

#include <fmt/format.h>
#include <netcdf.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "data/limits.hpp"
#include "data/text/cell.hpp"
#include "data/text/encoding.hpp"

namespace figlearn::tables {
namespace {

using NetcdfName = std::array<char, NC_MAX_NAME + 1>;

bool is_numeric_type(nc_type type) {
  return type >= NC_BYTE && type <= NC_UINT64 && type != NC_CHAR;
}

/// Bytes have none, since they need all their values.
std::vector<double> default_fill_of(nc_type type) {
  switch (type) {
    case NC_SHORT:
      return {NC_FILL_SHORT};
    case NC_INT:
      return {NC_FILL_INT};
    case NC_FLOAT:
      return {NC_FILL_FLOAT};
    case NC_DOUBLE:
      return {NC_FILL_DOUBLE};
    case NC_USHORT:
      return {NC_FILL_USHORT};
    case NC_UINT:
      return {NC_FILL_UINT};
    case NC_INT64:
      return {static_cast<double>(NC_FILL_INT64)};
    case NC_UINT64:
      return {static_cast<double>(NC_FILL_UINT64)};
    default:
      return {};
  }
}

std::string clean_text(const char* start, std::size_t most) {
  return start == nullptr ? "" : std::string(trimmed(as_utf8({start, strnlen(start, most)})));
}

}  // namespace

NetcdfInput::NetcdfInput(InputFile file) : file_(std::move(file)) {
  int root = 0;
  // The library would take a path with "://" or "#mode=" in it for an address.
  check(nc_open(std::filesystem::canonical(file_.local_path()).c_str(), NC_NOWRITE, &root));
  root_.reset(new int(root), [](const int* owned) {
    nc_close(*owned);
    delete owned;
  });
  list_variables(root, "");
}

void NetcdfInput::check(int status) const {
  if (status == NC_NOERR) return;
  file_.fail(fmt::format("the NetCDF data is damaged or cannot be read here ({})", nc_strerror(status)));
}

void NetcdfInput::list_variables(int group, const std::string& prefix) {
  int count = 0;
  check(nc_inq_nvars(group, &count));
  for (int id = 0; id < count; ++id) variables_.emplace_back(inspect(group, id)).name.insert(0, prefix);
  check(nc_inq_grps(group, &count, nullptr));
  std::vector<int> children(static_cast<std::size_t>(count));
  check(nc_inq_grps(group, nullptr, children.data()));
  for (const int child : children) {
    NetcdfName name{};
    check(nc_inq_grpname(child, name.data()));
    list_variables(child, prefix + name.data() + "/");
  }
}

NetcdfVariable NetcdfInput::inspect(int group, int id) const {
  NetcdfVariable variable;
  variable.group = group;
  variable.id = id;
  NetcdfName name{};
  int rank = 0;
  check(nc_inq_var(group, id, name.data(), &variable.type, &rank, nullptr, nullptr));
  variable.name = as_utf8(name.data());
  variable.numeric = is_numeric_type(variable.type);
  std::vector<int> dimensions(static_cast<std::size_t>(rank));
  check(nc_inq_vardimid(group, id, dimensions.data()));
  for (const int dimension : dimensions) {
    check(nc_inq_dim(group, dimension, name.data(), &variable.shape.emplace_back()));
    variable.dimensions.push_back({dimension, as_utf8(name.data())});
  }
  if (variable.type == NC_CHAR && rank > 0) variable.dimensions.pop_back();
  return variable;
}

std::string NetcdfInput::text_attribute(const NetcdfVariable& variable, const char* name) const {
  nc_type type = 0;
  std::size_t length = 0;
  if (nc_inq_att(variable.group, variable.id, name, &type, &length) != NC_NOERR) return "";
  if (type == NC_STRING && length == 1) {
    char* pointer = nullptr;
    check(nc_get_att_string(variable.group, variable.id, name, &pointer));
    std::string text = clean_text(pointer, max_row_bytes);
    nc_free_string(1, &pointer);
    return text;
  }
  if (type != NC_CHAR) return "";
  std::string text(length, '\0');
  check(nc_get_att_text(variable.group, variable.id, name, text.data()));
  return clean_text(text.data(), length);
}

NumericAttribute NetcdfInput::numeric_attribute(const NetcdfVariable& variable, const char* name) const {
  nc_type type = 0;
  std::size_t length = 0;
  if (nc_inq_att(variable.group, variable.id, name, &type, &length) != NC_NOERR) return {};
  if (!is_numeric_type(type)) {
    const std::optional<double> value = cell_number(text_attribute(variable, name), DecimalMark::unknown);
    return value ? NumericAttribute{{*value}, true} : NumericAttribute{};
  }
  NumericAttribute found{std::vector<double>(length), type == NC_FLOAT || type == NC_DOUBLE};
  check(nc_get_att_double(variable.group, variable.id, name, found.values.data()));
  return found;
}

Packing NetcdfInput::packing(const NetcdfVariable& variable) const {
  Packing::Storage storage{variable.type == NC_FLOAT || variable.type == NC_DOUBLE, 0,
                           is_one_of(text_attribute(variable, "_Unsigned"), {"true"}),
                           default_fill_of(variable.type)};
  check(nc_inq_type(variable.group, variable.type, nullptr, &storage.bytes));
  return {storage, [&](const char* name) { return numeric_attribute(variable, name); }};
}

Extents NetcdfInput::chunk(const NetcdfVariable& variable) const {
  int storage = NC_CONTIGUOUS;
  Extents sizes(variable.shape.size());
  const int status = nc_inq_var_chunking(variable.group, variable.id, &storage, sizes.data());
  return status == NC_NOERR && storage == NC_CHUNKED ? sizes : Extents();
}

void NetcdfInput::read(const NetcdfVariable& variable, const Slab& slab, std::span<double> values) const {
  check(nc_get_vara_double(variable.group, variable.id, slab.start(variable.shape).data(),
                           slab.extents(variable.shape).data(), values.data()));
}

std::vector<std::string> NetcdfInput::texts(const NetcdfVariable& variable, std::size_t first,
                                            std::size_t count) const {
  const Slab slab{0, first, count};
  const Extents start = slab.start(variable.shape);
  const Extents sizes = slab.extents(variable.shape);
  std::vector<std::string> texts;
  if (variable.type == NC_INT64 || variable.type == NC_UINT64) {
    // A double would round nanoseconds since 1970.
    std::vector<std::int64_t> numbers(count);
    check(nc_get_vara(variable.group, variable.id, start.data(), sizes.data(), numbers.data()));
    for (const std::int64_t number : numbers) {
      texts.push_back(variable.type == NC_INT64 ? std::to_string(number)
                                                : std::to_string(static_cast<std::uint64_t>(number)));
    }
  } else if (variable.numeric) {
    std::vector<double> numbers(count);
    read(variable, slab, numbers);
    for (const double number : numbers) texts.push_back(fmt::format("{}", number));
  } else if (variable.type == NC_STRING) {
    std::vector<char*> pointers(count);
    check(nc_get_vara_string(variable.group, variable.id, start.data(), sizes.data(), pointers.data()));
    for (const char* pointer : pointers) texts.push_back(clean_text(pointer, max_row_bytes));
    nc_free_string(count, pointers.data());
  } else if (variable.type == NC_CHAR && element_count(sizes) <= max_row_bytes) {
    std::string bytes(element_count(sizes), '\0');
    check(nc_get_vara_text(variable.group, variable.id, start.data(), sizes.data(), bytes.data()));
    for (std::size_t i = 0; i < count; ++i)
      texts.push_back(clean_text(bytes.data() + i * sizes[1], sizes[1]));
  }
  texts.resize(count);
  return texts;
}

}  // namespace figlearn::tables

#endif
