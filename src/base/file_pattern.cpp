#include "base/file_pattern.hpp"

#include <glob.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"

namespace figlearn {
namespace {

constexpr std::string_view wildcards = "*?[";

std::string without_wildcards(std::string_view text) {
  std::string escaped;
  for (const char byte : text) {
    if (byte == '\\' || wildcards.find(byte) != std::string_view::npos) escaped += '\\';
    escaped += byte;
  }
  return escaped;
}

}  // namespace

std::vector<std::string> matching_files(const std::string& pattern, const std::filesystem::path& folder) {
  std::error_code ignored;
  if (std::filesystem::is_regular_file(folder / pattern, ignored)) return {pattern};
  if (pattern.find("**") != std::string::npos)
    throw InputError("holds **, which does not search subfolders here; write */ for each level of them");
  const std::string prefix = pattern.starts_with('/') || folder.empty() ? "" : (folder / "").string();
  glob_t found{};
  glob((without_wildcards(prefix) + pattern).c_str(), GLOB_NOSORT, nullptr, &found);
  std::vector<std::string> matches;
  for (std::size_t k = 0; k < found.gl_pathc; ++k) {
    if (std::filesystem::is_regular_file(found.gl_pathv[k], ignored))
      matches.emplace_back(found.gl_pathv[k] + prefix.size());
  }
  globfree(&found);
  std::ranges::sort(matches);
  return matches;
}

std::string first_matched_folder(const std::string& pattern, const std::string& match) {
  const std::vector<std::string> parts = split(pattern, '/');
  const std::vector<std::string> matched = split(match, '/');
  for (std::size_t k = 0; k + 1 < std::min(parts.size(), matched.size()); ++k) {
    if (parts[k].find_first_of(wildcards) != std::string::npos) return matched[k];
  }
  return "";
}

}  // namespace figlearn
