#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace figlearn {

/// The version of each thing that a method or a generator is made of: a hash for each file, by its name in
/// the spec, or a built-in method's revision. It is empty for a command of an early release.
using Code = std::map<std::string, std::string>;

Code built_in_code(const std::string& method, int revision, int table_revision);

/// Of a stored built-in method, in a plan with or without data sets. `today` is the method's present code.
/// Without data sets, no trial depends on the part that concerns them, so that is brought up to date.
void settle_table_revision(Code& stored, const Code& today, bool has_datasets);

/// `name` is relative to the folder.
void add_file(Code& code, const std::string& name, const std::filesystem::path& folder);

/// "revision 1", or one hash of all the files, or empty.
std::string summary_of(const Code& code);

/// The files that are now other than the code says.
std::vector<std::string> edited_files(const Code& code, const std::filesystem::path& folder);

/// The names that only one of the two has, or that have two versions. None if either is empty.
std::vector<std::string> differences(const Code& one, const Code& other);

}  // namespace figlearn
