#pragma once

#include <deque>
#include <filesystem>
#include <vector>

#include "base/output_file.hpp"

namespace figlearn {

/// A command's output files, none of which may be an input or another output. Empty paths stand for none.
class OutputSet {
 public:
  OutputSet(std::vector<std::filesystem::path> inputs, bool force)
      : taken_(std::move(inputs)), overwrite_(force ? Overwrite::allow : Overwrite::refuse) {}

  /// Null for an empty path. Throws InputError.
  OutputFile* add(const std::filesystem::path& path) {
    if (path.empty()) return nullptr;
    refuse_if_taken(path);
    taken_.push_back(path);
    return &files_.emplace_back(path, overwrite_);
  }

  void refuse_if_taken(const std::filesystem::path& path) const {
    for (const std::filesystem::path& other : taken_) {
      if (!other.empty()) refuse_same_file(other, path);
    }
  }

 private:
  std::vector<std::filesystem::path> taken_;
  Overwrite overwrite_;
  std::deque<OutputFile> files_;
};

}  // namespace figlearn
