#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "model/graph_fit.hpp"

namespace figlearn {

/// Pairs of nodes in a file of edges, or in `marks` under that name.
struct GivenPairs {
  std::filesystem::path file = {};
  std::optional<Matrix> marks = std::nullopt;
};

/// How to learn from a table, in the user's words. Messages name each field by its flag.
struct LearnRequest {
  /// Empty for the default, or for the one that a known graph or filter calls for.
  std::string method;
  /// "iterations=500", and "filter.scale=0.1" for the known filter.
  std::vector<std::string> settings;
  /// The known graph's file, or its name if `graph_weights` holds it.
  std::filesystem::path graph;
  std::optional<Matrix> graph_weights;
  std::string filter;
  std::string scaling = "auto";
  std::string order = "auto";
  std::size_t folds = fold_count;
  bool seeks_changes = false;
  std::optional<double> fdr = std::nullopt;
  std::optional<double> density = std::nullopt;
  GivenPairs required = {};
  GivenPairs forbidden = {};
  /// For the edges' stability, or 0.
  std::size_t resamples = 0;
  std::size_t seed = 0;
  /// No filter and no imputer.
  bool graph_only = false;
  /// A study is to have each group's strengths, which only the dense model has.
  bool needs_strengths = false;

  /// The one that it names or calls for. Throws InputError.
  const Method& chosen_method() const;
  /// Checks the request, and reads the graph if there is one. Throws InputError.
  Learner learner(const std::vector<std::string>& columns) const;
};

}  // namespace figlearn
