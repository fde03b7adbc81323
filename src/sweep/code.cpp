#include "sweep/code.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>

#include <array>
#include <cstring>

#include "base/descriptor.hpp"
#include "base/errors.hpp"
#include "base/hash.hpp"

namespace figlearn {
namespace {

constexpr std::string_view revision_word = "revision ";
constexpr const char* on_datasets = " on data sets";

std::string hash_of_file(const std::filesystem::path& path) {
  const Descriptor file(path, O_RDONLY);
  std::uint64_t hash = 0;
  std::string block(1 << 16, '\0');
  while (const std::size_t size = file.read(block.data(), block.size())) {
    hash = combine(hash, size);
    for (std::size_t first = 0; first < size; first += sizeof hash) {
      std::uint64_t word = 0;
      std::memcpy(&word, &block[first], std::min(sizeof word, size - first));
      hash = combine(hash, word);
    }
  }
  return fmt::format("{:016x}", hash);
}

/// The file is read again only if it has been written since.
std::string version_of_file(const std::filesystem::path& file) {
  using Stamp = std::array<std::int64_t, 4>;
  static thread_local std::map<std::string, std::pair<Stamp, std::string>> known;
  struct stat status {};
  if (stat(file.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return "missing";
  const Stamp now{static_cast<std::int64_t>(status.st_ino), status.st_size, status.st_ctim.tv_sec,
                  status.st_ctim.tv_nsec};
  auto& [stamp, version] = known[file];
  try {
    if (stamp != now) version = hash_of_file(file);
  } catch (const InputError&) {
    return "missing";
  }
  stamp = now;
  return version;
}

}  // namespace

Code built_in_code(const std::string& method, int revision, int table_revision) {
  const auto version = [](int number) { return fmt::format("{}{}", revision_word, number); };
  return {{"the method " + method, version(revision)},
          {"the method " + method + on_datasets, version(table_revision)}};
}

void settle_table_revision(Code& stored, const Code& today, bool has_datasets) {
  for (const auto& [name, version] : today) {
    if (!name.ends_with(on_datasets)) continue;
    // Early formats lack it.
    stored.try_emplace(name, fmt::format("{}1", revision_word));
    if (!has_datasets) stored[name] = version;
  }
}

void add_file(Code& code, const std::string& name, const std::filesystem::path& folder) {
  code[name] = version_of_file(folder / name);
}

std::string summary_of(const Code& code) {
  std::uint64_t hash = 0;
  for (const auto& [name, version] : code) {
    if (version.starts_with(revision_word)) return version;
    hash = combine(hash, hash_text(version));
  }
  return code.empty() ? "" : fmt::format("{:016x}", hash);
}

std::vector<std::string> edited_files(const Code& code, const std::filesystem::path& folder) {
  std::vector<std::string> names;
  for (const auto& [name, version] : code) {
    if (!version.starts_with(revision_word) && version_of_file(folder / name) != version)
      names.push_back(name);
  }
  return names;
}

std::vector<std::string> differences(const Code& one, const Code& other) {
  std::vector<std::string> names;
  if (one.empty() || other.empty()) return names;
  for (const auto& [name, version] : one) {
    if (!other.contains(name) || other.at(name) != version) names.push_back(name);
  }
  for (const auto& part : other) {
    if (!one.contains(part.first)) names.push_back(part.first);
  }
  return names;
}

}  // namespace figlearn
