#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace figlearn {

/// The version of each thing that a method or a generator is made of: a hash for each file, by its name in
/// the spec, or a built-in method's revision. It is empty for a command of an early release.
using Code = std::map<std::string, std::string>;

Code built_in_code(const std::string& method, int revision);

/// `name` is relative to the folder.
void add_file(Code& code, const std::string& name, const std::filesystem::path& folder);

/// "revision 1", or one hash of all the files, or empty.
std::string summary_of(const Code& code);

/// The files that are now other than the code says.
std::vector<std::string> edited_files(const Code& code, const std::filesystem::path& folder);

/// The names that only one of the two has, or that have two versions. None if either is empty.
std::vector<std::string> differences(const Code& one, const Code& other);

}  // namespace figlearn
