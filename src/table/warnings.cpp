#include "table/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "graph/laplacian.hpp"
#include "linalg/functions.hpp"
#include "linalg/parallel.hpp"
#include "stats/columns.hpp"
#include "stats/covariance.hpp"

namespace figlearn {
namespace {

std::string warning_about_rare_columns(const Columns& columns, const Survey& survey) {
  constexpr std::size_t few = 10;
  std::vector<std::string> rare;
  for (std::size_t j = 0; j < columns.names.size(); ++j) {
    const std::size_t count = survey.columns[j].count();
    if (survey.columns[j].is_nearly_empty(survey.rows)) continue;
    if (count > 0 && count < few && 2 * count < survey.rows) rare.push_back(columns.names[j]);
  }
  if (rare.empty()) return {};
  return fmt::format(
      "These columns have fewer than {} values, too few to trust their edges or filled values: {}.", few,
      list_names(rare));
}

std::string warning_about_unseen_pairs(const Columns& columns, const Matrix& sample) {
  const Matrix shared = shared_rows(sample);
  const Index n = sample.cols();
  const Index unseen = count_pairs(n) - count_edges(shared);
  if (unseen == 0) return {};
  const Index first = std::ranges::find(values_of(shared), 0) - values_of(shared).begin();
  return fmt::format(
      "{} of the {} pairs of nodes never have values in the same row, such as {} and {}: whether they are "
      "edges is a guess.",
      unseen, count_pairs(n), columns.names[columns.nodes[first / n]],
      columns.names[columns.nodes[first % n]]);
}

}  // namespace

std::vector<std::string> warnings_about_gaps(const Columns& columns, const Survey& survey,
                                             const Matrix* rows) {
  std::vector<std::string> warnings{warning_about_rare_columns(columns, survey)};
  if (rows != nullptr) warnings.push_back(warning_about_unseen_pairs(columns, *rows));
  std::erase(warnings, "");
  return warnings;
}

std::string copy_warning(std::string_view one, std::string_view other) {
  return fmt::format(
      "{} and {} are all but the same column, which brings false edges elsewhere. Leave one out with "
      "--ignore.",
      one, other);
}

std::vector<std::string> warnings_about_columns(const Columns& columns, const Matrix& covariance) {
  std::vector<std::string> warnings;
  // The learner sees this only if the columns share one scale.
  if (!has_constant_sum(covariance) &&
      has_constant_sum(by_rows(covariance.array() * outer_view(columns.scale))))
    warnings.emplace_back(constant_sum_warning);

  constexpr double same = copy_correlation;
  Matrix correlation = correlation_of(covariance);
  correlation.diagonal().setZero();
  const auto likeness = correlation.cwiseAbs();
  Index i = 0;
  Index j = 0;
  // Where the columns are all much alike, as on a fine grid, a close pair is no copy.
  if (likeness.maxCoeff(&i, &j) > same &&
      (likeness.row(i).array() > 0.99).count() == (likeness.row(i).array() > same).count() &&
      2 * (likeness.row(i).array() > same).count() < likeness.cols()) {
    warnings.push_back(copy_warning(columns.names[columns.nodes[std::min(i, j)]],
                                    columns.names[columns.nodes[std::max(i, j)]]));
  }
  return warnings;
}

}  // namespace figlearn
