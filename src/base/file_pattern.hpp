#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace figlearn {

/// The files that a shell would match with *, ? and [...], sorted by their bytes. A relative pattern is read
/// in `folder`, and so are its matches. The name of a file that exists matches that file alone.
/// Throws InputError for **, which a reader would expect to search subfolders.
std::vector<std::string> matching_files(const std::string& pattern, const std::filesystem::path& folder);

/// The part of a match that the pattern's first folder with a wildcard stands for; empty if no folder has
/// one.
std::string first_matched_folder(const std::string& pattern, const std::string& match);

}  // namespace figlearn
