#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace figlearn::testing {

std::filesystem::path source_folder();

/// A file in the folder that FIGLEARN_REFERENCE_DATA names. Tests skip themselves where it does not exist.
std::filesystem::path reference_file(std::string_view name);

std::string read_file(const std::filesystem::path& path);
void write_file(const std::filesystem::path& path, std::string_view bytes);

class TemporaryFolder {
 public:
  TemporaryFolder();
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(std::string_view name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

}  // namespace figlearn::testing
