#pragma once

#include <set>

#include "sweep/plan.hpp"

namespace figlearn {

/// What it takes, beside the spec's text and the data, to run a sweep again.
struct Experiment {
  struct File {
    std::string bytes;
    bool is_executable = false;
  };

  std::string spec_name = "spec.toml";
  /// The user's code, by the versions that choices give for it. Very large files are left out.
  std::map<std::string, File> files = {};
  /// The files that functions imported, although the spec does not name them.
  Code imported = {};
  /// For each interpreter that had a part, its version and then its packages, one a line.
  std::set<std::string> environments = {};

  /// Reads the files of the plan's code, and those that are imported.
  void read_files(const Plan& plan);
  /// Adds what only the earlier one has, as far as the plan still uses it.
  void include(const Experiment& earlier, const Plan& plan);
};

/// The name and the version of each file that the plan's own code or the experiment names, in the plan's
/// order.
std::vector<std::pair<std::string, std::string>> named_files(const Plan& plan, const Experiment& experiment);

}  // namespace figlearn
