#include "model/study/adjustment.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "data/text/cell.hpp"
#include "stats/columns.hpp"
#include "table/columns.hpp"

namespace figlearn {

Flags rows_with_a_value(const Matrix& rows) {
  return !rows.array().isNaN().rowwise().all();
}

void refuse_lone_rows(const Study& study, const Grouping& grouping) {
  const std::size_t count = grouping.rows.size();
  const std::size_t lone = std::ranges::count(grouping.rows, 1U, &Indices::size);
  if (2 * lone <= count) return;
  throw InputError(fmt::format("{}: {} of its {} groups have one row, which shows nothing but their levels",
                               study.info.source, lone, count));
}

Flags are_spent(const Matrix& before, const Matrix& adjusted) {
  return column_deviations(adjusted) < 1e-6 * column_deviations(before);
}

void check_what_covariates_leave(const Study& study, Index rows_with_values, const Flags& is_spent) {
  if (rows_with_values < Index{fewest_training_rows})
    throw InputError(study.info.source + ": too few of its rows have all the covariates");
  const Indices spent = indices_where(is_spent);
  if (spent.empty()) return;
  throw InputError(fmt::format("{}: the covariates leave nothing of the column {}; give it to --ignore",
                               study.info.source, tables::in_quotes(study.info.nodes[spent[0]])));
}

Flags are_mostly_one_value(const Matrix& given, const AdjustedRows& adjusted) {
  Flags flags = adjusted.is_centred && column_deviations(adjusted.rows) > 0;
  for (const Index j : indices_where(flags)) {
    const Array values = given.col(j);
    flags[j] = 2 * (values == known_quantile(values, 0.5)).count() > (!values.isNaN()).count();
  }
  return flags;
}

Matrix in_usual_units(const Matrix& standard, const Levels& levels) {
  return (standard.array().rowwise() * levels.usual_deviations().transpose()).rowwise() +
         levels.usual_means().transpose();
}

void AdjustmentRemarks::add(const Study& study, bool has_edges, std::vector<std::string>& findings,
                            std::vector<std::string>& warnings) const {
  if (!covariates.empty()) findings.insert(findings.begin(), "The graph allows for " + covariates + ".");
  if (lacking_rows > 0) {
    (4 * lacking_rows > study.rows.rows() ? warnings : findings)
        .push_back(fmt::format("The graph does without {} with a gap or a wild value in a covariate.",
                               counted(lacking_rows, "row")));
  }
  std::vector<std::string> tied;
  for (const Index j : indices_where(is_mostly_one_value)) tied.push_back(study.info.nodes[j]);
  if (tied.size() < 2 || !has_edges) return;
  warnings.push_back(
      "These columns are mostly one value, which levels and slopes fit poorly, so more of their edges may be "
      "false than expected: " +
      list_names(tied) + ".");
}

}  // namespace figlearn
