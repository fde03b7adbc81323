#pragma once

#include <filesystem>

#include "base/output_file.hpp"
#include "sweep/schedule.hpp"
#include "sweep/spec.hpp"

namespace figlearn {

struct InputFiles {
  std::size_t trials = 0;
  /// The distinct pairs of a graph and its signals.
  std::size_t problems = 0;
};

/// Writes each problem's graph (n x n weights) and signals (one a row), as "csv" or "npy", and `trials.csv`,
/// which ties them to the trials. It refuses before it writes anything if a file may not be replaced.
InputFiles write_input_files(Spec& spec, const Schedule& schedule, const std::filesystem::path& folder,
                             const std::string& format, Overwrite overwrite);

}  // namespace figlearn
