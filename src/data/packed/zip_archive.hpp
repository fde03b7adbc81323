#pragma once

#include <vector>

#include "data/input_file.hpp"

struct zip;

namespace figlearn::tables {

/// Owns a ZIP archive that is open for reading. Throws InputError if it is damaged, or unpacks past the
/// limit.
class ZipArchive {
 public:
  struct Member {
    std::string name;
    std::uint64_t bytes = 0;
    std::uint64_t index = 0;
  };

  explicit ZipArchive(InputFile file);

  const InputFile& file() const { return file_; }
  /// Without folders, and what macOS and other systems hide beside a file.
  const std::vector<Member>& members() const { return members_; }
  /// Whatever the letter case; null if there is none.
  const Member* find(std::string_view name) const;
  /// They may outlive this object.
  Pieces pieces(const Member& member) const;
  InputFile open(const Member& member) const;

 private:
  InputFile file_;
  std::shared_ptr<zip> archive_;
  std::vector<Member> members_;
};

}  // namespace figlearn::tables
