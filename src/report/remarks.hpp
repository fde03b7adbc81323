#pragma once

#include <string>
#include <vector>

#include "report/trial_set.hpp"

namespace figlearn {

/// A reason for failing or a warning, with the trials of one method that share it.
struct Remark {
  /// As the first of them has it.
  std::string text;
  const Row* first = nullptr;
  std::size_t count = 0;
};

// The commonest come first.

std::vector<Remark> count_failures(const TrialSet& trials);

/// Warnings that differ only in their numbers count as one.
std::vector<Remark> count_warnings(const TrialSet& trials);

}  // namespace figlearn
