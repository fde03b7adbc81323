#pragma once

#include "base/output_file.hpp"
#include "model/study/comparison.hpp"
#include "tasks/facts.hpp"

namespace figlearn {

/// How to compare, in the user's words. Messages name each field by its flag.
struct CompareRequest {
  std::size_t permutations = ComparisonSettings().permutations;
  std::size_t seed = 0;
  std::string order = "auto";
  /// The q up to which the summary and the page count a pair as different.
  double fdr = 0.05;
};

struct Compared {
  Comparison comparison;
  Facts facts;
};

/// All that `compare` computes. Throws InputError.
Compared compare_study(const Study& study, const CompareRequest& request, StageMonitor& monitor);

/// A line for each pair. It does not commit the output.
void write_differences(OutputFile& output, const Comparison& comparison);

}  // namespace figlearn
