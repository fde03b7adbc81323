#pragma once

#include <optional>
#include <string>
#include <vector>

#include "report/measures.hpp"
#include "report/trial_set.hpp"

namespace figlearn {

/// The methods' scores on the problems that all of them ran. A block is a Setting or, with a balance, one of
/// its levels, whose settings weigh equally. Only the inputs that every method has run count.
struct Blocks {
  Factor methods;
  /// What a block is, for a reader: "a data set".
  std::string kind;
  std::vector<Measure> measures;
  /// For each measure, a row for each block and a column for each method. A failed trial has the worst score.
  std::vector<Matrix> scores = {};
  /// For each method, its failed trials among those that count.
  std::vector<std::size_t> failed = {};

  std::size_t blocks_left_out = 0;
  std::size_t inputs_left_out = 0;
  /// Those are left out too: the inputs on which some trial did not fail, and yet lacks one of the measures.
  std::size_t inputs_unscored = 0;
  /// The methods that lack any input.
  std::vector<std::string> absent = {};
};

/// Throws InputError if a measure is no merit, or if the balance would keep the methods apart.
Blocks find_blocks(const TrialSet& trials, const std::vector<Measure>& measures,
                   const std::optional<Factor>& balance);

}  // namespace figlearn
