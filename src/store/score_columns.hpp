#pragma once

#include "store/results.hpp"

namespace figlearn {

struct ScoreColumn {
  std::string name;
  /// NaN if the trial has none.
  std::function<double(const Row&)> of;
};

/// One for each field of a member of the rows.
template <typename Fields, typename Member>
std::vector<ScoreColumn> score_columns(const Fields& fields, Member Row::*member) {
  std::vector<ScoreColumn> columns;
  columns.reserve(fields.size());
  for (const auto& [name, field] : fields)
    columns.push_back(
        {std::string(name), [member, score = field](const Row& row) { return row.*member.*score; }});
  return columns;
}

/// Those of the structure, and then the user's own.
inline std::vector<ScoreColumn> further_score_columns(const Plan& plan) {
  std::vector<ScoreColumn> columns = score_columns(structure_score_fields, &Row::structure);
  for (std::size_t k = 0; k < plan.scores.size(); ++k)
    columns.push_back({plan.scores[k].label, [k](const Row& row) { return row.own_score(k); }});
  return columns;
}

/// Every score that follows from a trial's description alone, as its time does not.
inline std::vector<ScoreColumn> score_columns(const Plan& plan) {
  std::vector<ScoreColumn> columns;
  for (const auto& part :
       {score_columns(score_fields, &Row::scores), score_columns(change_score_fields, &Row::change_scores),
        further_score_columns(plan)})
    columns.insert(columns.end(), part.begin(), part.end());
  return columns;
}

}  // namespace figlearn
