#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace figlearn {

/// The bytes that a fit has saved, by stage.
using SavedStages = std::map<std::string, std::vector<char>>;

/// It appears whole. `key` names all but the rows on which the bytes depend.
void write_checkpoint_file(const std::filesystem::path& path, const std::string& key,
                           const SavedStages& stages);

/// Whether it starts as one of any key does.
bool is_checkpoint_file(const std::filesystem::path& path);

/// Nothing if the file cannot be read, is damaged, or has another key.
std::optional<SavedStages> read_checkpoint_file(const std::filesystem::path& path, const std::string& key);

}  // namespace figlearn
