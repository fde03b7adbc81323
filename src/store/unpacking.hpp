#pragma once

#include "store/results.hpp"

namespace figlearn {

/// A results file's experiment as the files of a folder.
struct Unpacked {
  /// The paths are relative, and none leads out of the folder.
  std::map<std::filesystem::path, Experiment::File> files;
  std::filesystem::path spec;
  /// Sentences on what it still takes to run the spec there.
  std::vector<std::string> notes;
};

/// Throws InputError with the cause alone.
Unpacked unpack_experiment(const Results& results);

/// Makes the folder if it is missing. Throws InputError before it writes anything, if it would replace a file
/// or follow a link.
void write_unpacked(const Unpacked& unpacked, const std::filesystem::path& folder);

}  // namespace figlearn
