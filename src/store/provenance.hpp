#pragma once

#include <map>
#include <optional>
#include <string>

#include "store/hdf5.hpp"

namespace figlearn {

/// The text attributes of a file's root, by name.
using Provenance = std::map<std::string, std::string>;

/// `version`, `commit`, `libraries` and `created` (UTC). Callers add `spec`, `data` and the like.
Provenance program_provenance();

/// The later provenance, but with the earlier `created`, and every version, commit and set of libraries that
/// had a part in the file.
Provenance joined_provenance(const Provenance& earlier, Provenance later);

/// The folder of a sweep's spec is kept as the way there from the results file, so that the two can move
/// together.
void set_spec_folder(Provenance& provenance, const std::optional<std::filesystem::path>& folder,
                     const std::filesystem::path& results);
std::optional<std::filesystem::path> spec_folder(const Provenance& provenance,
                                                 const std::filesystem::path& results);

/// Writes `format_version`, `kind` ("results", "model" and so on) and the provenance.
void write_root(const hdf5::Group& root, const std::string& kind, int format_version,
                const Provenance& provenance);

/// The root's `kind`. Throws InputError if this program did not write the file.
std::string read_kind(const hdf5::Group& root);

/// Throws InputError if the file is of another kind, or of a format after `newest_version`.
Provenance read_root(const hdf5::Group& root, const std::string& kind, int newest_version);

}  // namespace figlearn
