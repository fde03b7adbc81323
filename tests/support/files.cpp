#include "support/files.hpp"

#include <cstdlib>
#include <fstream>
#include <sstream>

namespace figlearn::testing {

std::filesystem::path source_folder() {
  return FIGLEARN_SOURCE_DIR;
}

std::filesystem::path reference_file(std::string_view name) {
  const char* folder = std::getenv("FIGLEARN_REFERENCE_DATA");
  return folder == nullptr || *folder == '\0' ? std::filesystem::path()
                                              : std::filesystem::path(folder) / name;
}

std::string read_file(const std::filesystem::path& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

void write_file(const std::filesystem::path& path, std::string_view bytes) {
  std::ofstream(path, std::ios::binary) << bytes;
}

TemporaryFolder::TemporaryFolder() {
  std::string name = std::filesystem::temp_directory_path() / "figlearn-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make a temporary folder");
  path_ = name;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace figlearn::testing
