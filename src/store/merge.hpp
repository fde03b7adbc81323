#pragma once

#include <filesystem>
#include <vector>

#include "store/results.hpp"

namespace figlearn {

struct Merged {
  Results results;
  std::size_t duplicates = 0;
};

/// Joins results files, with their journals. A trial that several hold counts once, and a success outranks a
/// failure. Throws InputError if two give a trial different scores, or ran two versions of its code, or,
/// unless `mix_specs`, if no one file's spec makes all the trials.
Merged merge_results(const std::vector<std::filesystem::path>& paths, const std::filesystem::path& output,
                     bool mix_specs);

}  // namespace figlearn
