#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "base/descriptor.hpp"

namespace figlearn {

enum class Overwrite { refuse, allow };

/// A file that appears whole or not at all: its bytes go to a hidden neighbour that `commit` renames.
/// Make it before the work starts, so that a path that cannot be written is refused at once.
class OutputFile {
 public:
  /// Throws InputError if the path cannot be written, or exists and may not be replaced.
  OutputFile(std::filesystem::path path, Overwrite overwrite);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  const std::filesystem::path& path() const { return path_; }
  void write(std::string_view bytes);
  /// Where a library that wants a file name should write in place of `write`.
  const std::filesystem::path& draft_path();
  void commit();

 private:
  void open_draft();
  void flush();

  std::filesystem::path path_;
  /// The path with symbolic links followed, so that a link stays a link.
  std::filesystem::path target_;
  std::filesystem::path draft_path_;
  Overwrite overwrite_;
  /// A pipe or a device, such as /dev/stdout, is written in place.
  bool is_stream_ = false;
  Descriptor draft_;
  std::string buffer_;
};

/// Where a file of this name is, or would be made: links are followed even if they lead to nothing yet.
std::filesystem::path follow_links(const std::filesystem::path& path);

/// For a program, not a library. A signal that is neither caught nor ignored yet then ends it as before, but
/// leaves no draft.
void remove_drafts_on_signals();

/// Removes the drafts that killed writers of `path` left. The caller must be its only writer.
void remove_stale_drafts(const std::filesystem::path& path);

/// Throws InputError if both name one file: not even --force may replace an input.
void refuse_same_file(const std::filesystem::path& input, const std::filesystem::path& output);
void refuse_same_files(const std::vector<std::filesystem::path>& inputs,
                       const std::vector<std::filesystem::path>& outputs);

}  // namespace figlearn
