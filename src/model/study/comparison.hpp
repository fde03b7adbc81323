#pragma once

#include <array>

#include "stats/permutation.hpp"
#include "table/observations.hpp"
#include "table/study.hpp"

namespace figlearn {

struct ComparisonSettings {
  std::size_t permutations = 2000;
  std::uint64_t seed = 0;
  RowOrder order = RowOrder::automatic;
};

struct Comparison {
  std::vector<std::string> nodes;
  /// In ascending order. A difference is the second's strength less the first's.
  std::array<std::string, 2> conditions;
  /// What was relabelled, such as "group", and how many of those each condition has.
  std::string unit;
  std::array<Index, 2> units{};
  /// Such as "age, site (3 names)", or "".
  std::string covariates;
  /// With a value for each pair of nodes.
  PermutationTests tests;
  /// Whole sentences.
  std::vector<std::string> findings;
  std::vector<std::string> warnings;

  /// The pairs, least q first.
  Indices ranking() const;
};

/// Tests each pair's partial correlation for a difference between the study's two conditions. docs/studies.md
/// explains how. Throws InputError for a design that cannot be tested.
Comparison compare_conditions(const Study& study, const ComparisonSettings& settings, StageMonitor& monitor);

}  // namespace figlearn
