// Datasets, whole or a slice at a time.
#include <hdf5.h>

#include <algorithm>
#include <cstring>

#include "base/limits.hpp"
#include "store/hdf5.hpp"

namespace figlearn::hdf5 {
namespace {

using Shape = std::vector<hsize_t>;

hid_t file_type(Stored stored) {
  if (stored == Stored::real) return H5T_IEEE_F64LE;
  if (stored == Stored::single) return H5T_IEEE_F32LE;
  if (stored == Stored::short_integer) return H5T_STD_I32LE;
  return stored == Stored::integer ? H5T_STD_I64LE : H5T_STD_U8LE;
}

Handle create_dataset(const Handle& group, const std::string& name, hid_t type, const Shape& shape,
                      bool compress) {
  const Place place = group.place() / name;
  const auto rank = static_cast<int>(shape.size());
  const Handle space(H5Screate_simple(rank, shape.data(), nullptr), place);
  const Handle layout(H5Pcreate(H5P_DATASET_CREATE), place);
  place.check(H5Pset_obj_track_times(layout, false));
  if (std::count(shape.begin(), shape.end(), 0) == 0) {
    Shape chunk = shape;
    const hsize_t row_size = rank == 2 ? shape[1] : 1;
    chunk[0] = std::clamp<hsize_t>(Column::slice / row_size, 1, shape[0]);
    place.check(H5Pset_chunk(layout, rank, chunk.data()));
    if (compress) place.check(H5Pset_deflate(layout, 1));
    place.check(H5Pset_fletcher32(layout));
  }
  return {H5Dcreate2(group, name.c_str(), type, space, H5P_DEFAULT, layout, H5P_DEFAULT), place};
}

Handle open_dataset(const Handle& group, const std::string& name) {
  return {H5Dopen2(group, name.c_str(), H5P_DEFAULT), group.place() / name};
}

Shape shape_of(const Handle& dataset, int rank) {
  const Place& place = dataset.place();
  const Handle space(H5Dget_space(dataset), place);
  if (H5Sget_simple_extent_ndims(space) != rank) place.fail("it has the wrong number of dimensions");
  Shape shape(static_cast<std::size_t>(rank));
  place.check(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
  double bytes = sizeof(double);
  for (const hsize_t extent : shape) bytes *= static_cast<double>(extent);
  static const double limit = memory_limit();
  if (!place.is_writing() && bytes > limit) place.fail("it is larger than the memory");
  return shape;
}

/// The two dataspaces that pick a slice of a column.
struct Slice {
  Handle in_memory;
  Handle in_file;

  Slice(const Handle& dataset, hsize_t first, hsize_t count)
      : in_memory(H5Screate_simple(1, &count, nullptr), dataset.place()),
        in_file(H5Dget_space(dataset), dataset.place()) {
    if (first + count > shape_of(dataset, 1)[0]) dataset.place().fail("it is too short");
    dataset.place().check(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, &first, nullptr, &count, nullptr));
  }
};

void write_slice(const Handle& dataset, std::size_t first, std::size_t count, hid_t type,
                 const void* values) {
  if (count == 0) return;
  const Slice slice(dataset, first, count);
  dataset.place().check(H5Dwrite(dataset, type, slice.in_memory, slice.in_file, H5P_DEFAULT, values));
}

void read_slice(const Handle& dataset, std::size_t first, std::size_t count, hid_t type, void* values) {
  if (count == 0) return;
  const Slice slice(dataset, first, count);
  dataset.place().check(H5Dread(dataset, type, slice.in_memory, slice.in_file, H5P_DEFAULT, values));
}

}  // namespace

std::size_t Column::size() const {
  return shape_of(dataset_, 1)[0];
}

void Column::write(std::size_t first, std::span<const double> values) const {
  write_slice(dataset_, first, values.size(), H5T_NATIVE_DOUBLE, values.data());
}

void Column::write(std::size_t first, std::span<const std::string_view> texts) const {
  const Handle type(H5Dget_type(dataset_), dataset_.place());
  const std::size_t width = H5Tget_size(type);
  std::string packed(texts.size() * width, '\0');
  for (std::size_t k = 0; k < texts.size(); ++k) texts[k].copy(&packed[k * width], width);
  write_slice(dataset_, first, texts.size(), type, packed.data());
}

Array Column::read_numbers(std::size_t first, std::size_t count) const {
  Array values(count);
  read_slice(dataset_, first, count, H5T_NATIVE_DOUBLE, values.data());
  return values;
}

std::vector<std::string> Column::read_texts(std::size_t first, std::size_t count) const {
  const Handle type(H5Dget_type(dataset_), dataset_.place());
  if (H5Tget_class(type) != H5T_STRING || H5Tis_variable_str(type) != 0) {
    dataset_.place().fail("it should hold text of fixed length");
  }
  const std::size_t width = H5Tget_size(type);
  std::string packed(count * width, '\0');
  read_slice(dataset_, first, count, type, packed.data());
  std::vector<std::string> texts;
  texts.reserve(count);
  for (std::size_t k = 0; k < count; ++k)
    texts.emplace_back(&packed[k * width], strnlen(&packed[k * width], width));
  return texts;
}

Column Group::create_column(const std::string& name, std::size_t size, Stored stored, bool compress) const {
  return Column(create_dataset(group_, name, file_type(stored), {size}, compress));
}

Column Group::create_text_column(const std::string& name, std::size_t size, std::size_t width,
                                 bool compress) const {
  const Place& place = group_.place();
  const Handle type(H5Tcopy(H5T_C_S1), place);
  place.check(H5Tset_size(type, std::max<std::size_t>(width, 1)));
  place.check(H5Tset_strpad(type, H5T_STR_NULLPAD));
  place.check(H5Tset_cset(type, H5T_CSET_UTF8));
  return Column(create_dataset(group_, name, type, {size}, compress));
}

Column Group::column(const std::string& name) const {
  return Column(open_dataset(group_, name));
}

void Group::write(const std::string& name, const Array& values, Stored stored) const {
  create_column(name, values.size(), stored, false).write(0, values_of(values));
}

void Group::write(const std::string& name, const Matrix& matrix, Stored stored) const {
  const Index zeros = (matrix.array() == 0).count();
  const bool is_sparse = 2 * zeros > matrix.size();
  const Handle dataset =
      create_dataset(group_, name, file_type(stored),
                     {static_cast<hsize_t>(matrix.rows()), static_cast<hsize_t>(matrix.cols())}, is_sparse);
  // HDF5 reads what was never written as zeros.
  if (zeros == matrix.size()) return;
  dataset.place().check(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, matrix.data()));
}

void Group::write(const std::string& name, const std::vector<std::string>& texts) const {
  std::size_t width = 0;
  for (const std::string& item : texts) width = std::max(width, item.size());
  const std::vector<std::string_view> views(texts.begin(), texts.end());
  create_text_column(name, texts.size(), width, true).write(0, views);
}

Array Group::read_vector(const std::string& name) const {
  const Column dataset = column(name);
  return dataset.read_numbers(0, dataset.size());
}

Matrix Group::read_matrix(const std::string& name) const {
  const Handle dataset = open_dataset(group_, name);
  const Shape shape = shape_of(dataset, 2);
  Matrix matrix(static_cast<Index>(shape[0]), static_cast<Index>(shape[1]));
  if (matrix.size() == 0) return matrix;
  dataset.place().check(H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, matrix.data()));
  return matrix;
}

std::vector<std::string> Group::read_texts(const std::string& name) const {
  const Column dataset = column(name);
  return dataset.read_texts(0, dataset.size());
}

LeanWriter::LeanWriter(const Group& root)
    : type_(H5Tcopy(H5T_IEEE_F64LE), root.group_.place()),
      compact_layout_(H5Pcreate(H5P_DATASET_CREATE), root.group_.place()) {
  const Place& place = root.group_.place();
  place.check(H5Tcommit_anon(root.group_, type_, H5P_DEFAULT, H5P_DEFAULT));
  place.check(H5Pset_obj_track_times(compact_layout_, false));
  place.check(H5Pset_dset_no_attrs_hint(compact_layout_, true));
  place.check(H5Pset_layout(compact_layout_, H5D_COMPACT));
}

template <typename Dense>
void LeanWriter::write(const Group& group, const std::string& name, const Dense& values, bool compress) {
  const Place place = group.group_.place() / name;
  Shape shape{static_cast<hsize_t>(values.rows()), static_cast<hsize_t>(values.cols())};
  shape.resize(Dense::IsVectorAtCompileTime ? 1 : 2);
  if (shape == Shape{0} && empty_array_) {
    place.check(H5Olink(*empty_array_, group.group_, name.c_str(), H5P_DEFAULT, H5P_DEFAULT));
    return;
  }
  // A compact dataset lies in its own header, under that checksum, and may take 64 kB. Chunks need an index
  // of 2.6 kB.
  const bool is_compact = values.size() > 0 && values_of(values).size_bytes() <= (compress ? 4'000 : 60'000);
  const Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr), place);
  Handle dataset = is_compact ? Handle(H5Dcreate2(group.group_, name.c_str(), type_, space, H5P_DEFAULT,
                                                  compact_layout_, H5P_DEFAULT),
                                       place)
                              : create_dataset(group.group_, name, H5T_IEEE_F64LE, shape, compress);
  if (values.size() > 0)
    place.check(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
  if (shape == Shape{0}) empty_array_.emplace(std::move(dataset));
}

template void LeanWriter::write(const Group&, const std::string&, const Array&, bool);
template void LeanWriter::write(const Group&, const std::string&, const Matrix&, bool);

}  // namespace figlearn::hdf5
