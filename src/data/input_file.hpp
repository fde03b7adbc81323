#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace figlearn::tables {

/// Gives some more bytes with each call, and none at the end.
using Pieces = std::function<std::string()>;

/// What is known of CSV that was made from another format.
struct Conversion {
  /// For people.
  std::string format;
  /// Shorter rows stand for ones that end in empty cells.
  std::size_t width = 0;
  /// The first row is the header, and the only one.
  bool has_names = false;
  /// So many of the first columns are labels.
  std::size_t index_columns = 0;
  /// Why it cannot be written again, if some cells could not be decoded.
  std::string loss = {};
};

/// The bytes of a file, a pipe or standard input ("-"), with gzip undone, readable at any offset.
/// Copies share the open file. What a pipe gave is kept on disk until the program ends.
class InputFile {
 public:
  explicit InputFile(const std::filesystem::path& path);
  /// The pieces are asked for as they are needed, and kept in the temporary folder.
  InputFile(std::string name, Pieces pieces);
  InputFile as(Conversion conversion) const;

  const std::string& name() const { return name_; }
  const std::optional<Conversion>& conversion() const { return conversion_; }
  /// Fills the buffer unless the file ends first, and returns the bytes read.
  std::size_t read_at(std::uint64_t offset, std::span<char> buffer) const;
  std::string bytes_at(std::uint64_t offset, std::size_t count) const;
  std::uint64_t size() const;
  /// An absolute path to the same bytes, for a library that opens files itself.
  std::filesystem::path local_path() const;

  /// Throws InputError: "name: cause".
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  class Storage;

  std::string name_;
  std::shared_ptr<Storage> storage_;
  std::optional<Conversion> conversion_;
};

}  // namespace figlearn::tables
