#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/hdf5_handle.hpp"
#include "base/output_file.hpp"
#include "linalg/matrix.hpp"

/// As much of HDF5 as our own files need. A fault in reading throws InputError, and one in writing
/// std::runtime_error; both name the file and the object. HDF5's file locking is never used.
namespace figlearn::hdf5 {

enum class Stored { real, integer, byte, single, short_integer };

/// A 1-D dataset that is written or read a slice at a time.
class Column {
 public:
  /// Slices that start at multiples of this are compressed once.
  static constexpr std::size_t slice = 16384;

  explicit Column(Handle dataset) : dataset_(std::move(dataset)) {}

  std::size_t size() const;
  void write(std::size_t first, std::span<const double> values) const;
  void write(std::size_t first, std::span<const std::string_view> texts) const;
  Array read_numbers(std::size_t first, std::size_t count) const;
  std::vector<std::string> read_texts(std::size_t first, std::size_t count) const;

 private:
  Handle dataset_;
};

class Group {
 public:
  explicit Group(Handle group) : group_(std::move(group)) {}

  const std::string& file_name() const { return group_.place().file; }
  bool has(const std::string& name) const;
  std::vector<std::string> members() const;
  Group create_group(const std::string& name) const;
  Group group(const std::string& name) const;
  /// Gives all that was written so far its place in the file.
  void flush() const;

  // Attributes.
  bool has_attribute(const std::string& name) const;
  void set_integer(const std::string& name, std::int64_t value) const;
  void set_real(const std::string& name, double value) const;
  void set_text(const std::string& name, const std::string& text) const;
  std::int64_t integer(const std::string& name) const;
  double real(const std::string& name) const;
  std::string text(const std::string& name) const;
  /// All the text attributes.
  std::map<std::string, std::string> texts() const;

  // Whole datasets. Text is UTF-8 of fixed length.
  void write(const std::string& name, const Array& values, Stored stored = Stored::real) const;
  void write(const std::string& name, const std::vector<double>& values) const {
    write(name, Array(as_array(values)));
  }
  void write(const std::string& name, const Matrix& matrix, Stored stored = Stored::real) const;
  void write(const std::string& name, const std::vector<std::string>& texts) const;
  Array read_vector(const std::string& name) const;
  Matrix read_matrix(const std::string& name) const;
  std::vector<std::string> read_texts(const std::string& name) const;

  /// `compress` pays where values repeat.
  Column create_column(const std::string& name, std::size_t size, Stored stored, bool compress) const;
  Column create_text_column(const std::string& name, std::size_t size, std::size_t width,
                            bool compress) const;
  Column column(const std::string& name) const;

 private:
  friend class LeanWriter;

  Handle group_;
};

/// Writes very many small arrays, each with about 80 bytes of overhead.
class LeanWriter {
 public:
  explicit LeanWriter(const Group& root);

  /// `Dense` is Array or Matrix.
  template <typename Dense>
  void write(const Group& group, const std::string& name, const Dense& values, bool compress);

 private:
  /// Stored once in the file.
  Handle type_;
  Handle compact_layout_;
  /// All empty arrays are this one object.
  std::optional<Handle> empty_array_;
};

/// The root of a file, to read.
Group open_file(const std::filesystem::path& path);

/// Lets `fill` write to the root of a new file, then commits the output. If `base` is named, the root starts
/// with that file's `member`.
void write_file(OutputFile& output, const std::function<void(const Group& root)>& fill,
                const std::filesystem::path& base = {}, const std::string& member = {});

/// "HDF5 1.10.8"
std::string version();

}  // namespace figlearn::hdf5
