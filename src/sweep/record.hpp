#pragma once

#include <optional>
#include <string>

#include "base/gaps.hpp"
#include "base/text.hpp"
#include "graph/changes.hpp"
#include "graph/scores.hpp"
#include "sweep/plan.hpp"

namespace figlearn {

/// What a spec's `keep` saves of a trial. A method with no filter or no loss leaves those empty.
struct Kept {
  Matrix true_weights;
  Matrix weights;
  Matrix adjacency;
  /// The true filter at the true Laplacian's eigenvalues, and the learned one at the learned Laplacian's.
  Array true_eigenvalues;
  Array true_response;
  Array eigenvalues;
  Array response;
  Array loss;
};

/// Calls visit(name, member) for each member, in the order in which journals store them.
template <typename KeptType, typename Visit>
void for_each_member(KeptType& kept, Visit visit) {
  visit("true_weights", kept.true_weights);
  visit("weights", kept.weights);
  visit("adjacency", kept.adjacency);
  visit("true_eigenvalues", kept.true_eigenvalues);
  visit("true_response", kept.true_response);
  visit("eigenvalues", kept.eigenvalues);
  visit("response", kept.response);
  visit("loss", kept.loss);
}

/// One line of bounded length, since the results store every text at the width of the longest.
inline std::string as_stored_line(std::string_view message) {
  constexpr std::size_t longest_line = 400;
  return cut_short(message.substr(0, message.find('\n')), longest_line);
}

/// One for each of the plan's scores, or fewer. Those that are absent have not been computed.
using OwnScores = std::vector<std::optional<double>>;

/// A finished trial.
struct Record {
  Trial trial;
  /// NaN if the trial failed.
  Scores scores;
  /// The wall time from the rows in memory to the graph.
  double seconds = 0;
  /// Why the trial failed; empty if it did not.
  std::string error;
  std::optional<Kept> kept;
  /// The method's doubts about its result, one a line.
  std::string warnings = {};
  /// NaN if the method does not say.
  double expected_precision = gap_value;
  ChangeScores change_scores = {};
  /// Of the process that ran the method, during the fit.
  double peak_megabytes = gap_value;
  StructureScores structure = {};
  OwnScores own_scores = {};
  /// If not empty, this file of the trial's code has changed. The record then holds nothing, and is not
  /// stored.
  std::string edited_file = {};
};

}  // namespace figlearn
