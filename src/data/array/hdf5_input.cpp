#include "data/array/hdf5_input.hpp"

#include <fmt/format.h>
#include <hdf5.h>

#include <array>
#include <cstring>

#include "data/limits.hpp"
#include "data/text/cell.hpp"
#include "data/text/encoding.hpp"

namespace figlearn::tables {
namespace {

using hdf5::Handle;

bool is_number_type(hid_t type) {
  return H5Tget_class(type) == H5T_FLOAT || H5Tget_class(type) == H5T_INTEGER;
}

std::vector<std::string> read_texts(const hdf5::Place& place, hid_t type, hid_t space, std::size_t count,
                                    const std::function<herr_t(hid_t type, void* buffer)>& read) {
  std::vector<std::string> texts;
  const std::size_t size = H5Tget_size(type);
  if (H5Tget_class(type) != H5T_STRING ||
      H5Sget_simple_extent_npoints(space) != static_cast<hssize_t>(count) || size > max_row_bytes / count) {
    return texts;
  }
  if (H5Tis_variable_str(type) > 0) {
    std::vector<char*> pointers(count);
    place.check(read(type, pointers.data()));
    for (char* pointer : pointers) {
      texts.emplace_back(trimmed(as_utf8(pointer != nullptr ? pointer : "")));
      H5free_memory(pointer);
    }
    return texts;
  }
  std::string bytes(count * size, '\0');
  place.check(read(type, bytes.data()));
  for (const char* start = bytes.data(); texts.size() < count; start += size) {
    texts.emplace_back(trimmed(as_utf8({start, strnlen(start, size)})));
  }
  return texts;
}

Handle open_for_reading(const InputFile& file) {
  hdf5::start_library();
  return {H5Fopen(file.local_path().c_str(), H5F_ACC_RDONLY, H5P_DEFAULT),
          {file.name(), "", hdf5::Place::Access::foreign}};
}

}  // namespace

Hdf5Input::Hdf5Input(const InputFile& file) : Hdf5Input(file, open_for_reading(file)) {}

Hdf5Input Hdf5Input::open(const std::string& path) const {
  return {file_, own(H5Oopen(id_, path.c_str(), H5P_DEFAULT))};
}

std::vector<Variable> Hdf5Input::datasets() const {
  std::vector<std::string> paths;
  const auto collect = [](hid_t, const char* path, const H5L_info_t* link, void* list) -> herr_t {
    if (link->type == H5L_TYPE_HARD) static_cast<std::vector<std::string>*>(list)->emplace_back(path);
    return 0;
  };
  id_.place().check(H5Lvisit(id_, H5_INDEX_NAME, H5_ITER_INC, collect, &paths));
  std::vector<Variable> variables;
  for (const std::string& path : paths) {
    const Hdf5Input object = open(path);
    if (H5Iget_type(object.id_) != H5I_DATASET) continue;
    const Handle type = own(H5Dget_type(object.id_));
    variables.push_back({path, object.shape(), is_number_type(type), standing_by_name(path)});
  }
  return variables;
}

bool Hdf5Input::has_attribute(const char* name) const {
  return id_.place().check(H5Aexists(id_, name)) > 0;
}

NumericAttribute Hdf5Input::numeric_attribute(const char* name) const {
  constexpr hssize_t most_values = 100;
  if (!has_attribute(name)) return {};
  const Handle attribute = own(H5Aopen(id_, name, H5P_DEFAULT));
  const Handle type = own(H5Aget_type(attribute));
  const hssize_t count = H5Sget_simple_extent_npoints(own(H5Aget_space(attribute)));
  if (!is_number_type(type) || count < 1 || count > most_values) return {};
  NumericAttribute found{std::vector<double>(static_cast<std::size_t>(count)),
                         H5Tget_class(type) == H5T_FLOAT};
  id_.place().check(H5Aread(attribute, H5T_NATIVE_DOUBLE, found.values.data()));
  return found;
}

std::vector<std::string> Hdf5Input::text_attribute(const char* name, std::size_t count) const {
  if (!has_attribute(name)) return {};
  const Handle attribute = own(H5Aopen(id_, name, H5P_DEFAULT));
  return read_texts(id_.place(), own(H5Aget_type(attribute)), own(H5Aget_space(attribute)), count,
                    [&](hid_t type, void* buffer) { return H5Aread(attribute, type, buffer); });
}

std::string Hdf5Input::text(const std::string& attribute) const {
  const std::vector<std::string> texts = text_attribute(attribute.c_str(), 1);
  return texts.empty() ? "" : texts[0];
}

Extents Hdf5Input::shape() const {
  std::array<hsize_t, H5S_MAX_RANK> sizes{};
  const Handle space = own(H5Dget_space(id_));
  const int rank = id_.place().check(H5Sget_simple_extent_dims(space, sizes.data(), nullptr));
  return {sizes.begin(), sizes.begin() + rank};
}

Extents Hdf5Input::chunk() const {
  std::array<hsize_t, H5S_MAX_RANK> sizes{};
  const Handle settings = own(H5Dget_create_plist(id_));
  if (H5Pget_layout(settings) != H5D_CHUNKED) return {};
  for (int i = 0; i < H5Pget_nfilters(settings); ++i) {
    std::array<char, 64> name{};
    const H5Z_filter_t filter = H5Pget_filter2(settings, static_cast<unsigned>(i), nullptr, nullptr, nullptr,
                                               name.size() - 1, name.data(), nullptr);
    if (H5Zfilter_avail(filter) <= 0) {
      file_.fail(
          fmt::format("the data is compressed with {}, for which HDF5 has no plug-in here; save it with "
                      "compression=\"gzip\" in h5py, or complib=\"zlib\" in pandas",
                      in_quotes(as_utf8(name.data()))));
    }
  }
  id_.place().check(H5Pget_chunk(settings, H5S_MAX_RANK, sizes.data()));
  return {sizes.begin(), sizes.begin() + static_cast<std::ptrdiff_t>(shape().size())};
}

Packing Hdf5Input::packing() const {
  const Handle type = own(H5Dget_type(id_));
  return {{H5Tget_class(type) == H5T_FLOAT, H5Tget_size(type), is_one_of(text("_Unsigned"), {"true"}), {}},
          [this](const char* name) { return numeric_attribute(name); }};
}

void Hdf5Input::read(const Slab& slab, std::span<double> values) const {
  read_as(H5T_NATIVE_DOUBLE, slab, values.data());
}

void Hdf5Input::read_as(std::int64_t type, const Slab& slab, void* buffer) const {
  const auto wide = [](const Extents& extents) {
    return std::vector<hsize_t>(extents.begin(), extents.end());
  };
  const std::vector<hsize_t> start = wide(slab.start(shape()));
  const std::vector<hsize_t> sizes = wide(slab.extents(shape()));
  const Handle stored = own(H5Dget_space(id_));
  id_.place().check(
      H5Sselect_hyperslab(stored, H5S_SELECT_SET, start.data(), nullptr, sizes.data(), nullptr));
  const Handle memory = own(H5Screate_simple(static_cast<int>(sizes.size()), sizes.data(), nullptr));
  id_.place().check(H5Dread(id_, type, memory, stored, H5P_DEFAULT, buffer));
}

std::vector<double> Hdf5Input::read_all() const {
  std::vector<double> values(element_count(shape()));
  id_.place().check(H5Dread(id_, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
  return values;
}

std::vector<Hdf5Input> Hdf5Input::referenced(std::size_t count) const {
  if (H5Tequal(own(H5Dget_type(id_)), H5T_STD_REF_OBJ) <= 0 || element_count(shape()) != count) return {};
  std::vector<hobj_ref_t> references(count);
  id_.place().check(H5Dread(id_, H5T_STD_REF_OBJ, H5S_ALL, H5S_ALL, H5P_DEFAULT, references.data()));
  std::vector<Hdf5Input> datasets;
  for (const hobj_ref_t& reference : references) {
    Hdf5Input object(file_, own(H5Rdereference2(id_, H5P_DEFAULT, H5R_OBJECT, &reference)));
    if (H5Iget_type(object.id_) == H5I_DATASET) datasets.push_back(std::move(object));
  }
  return datasets;
}

std::vector<std::string> Hdf5Input::texts(std::size_t count) const {
  return read_texts(
      id_.place(), own(H5Dget_type(id_)), own(H5Dget_space(id_)), count,
      [&](hid_t type, void* buffer) { return H5Dread(id_, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, buffer); });
}

}  // namespace figlearn::tables
