#include "table/groups.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/errors.hpp"
#include "base/gaps.hpp"
#include "base/parameters.hpp"
#include "data/text/cell.hpp"

namespace figlearn {
namespace {

// Round numbers.
constexpr std::size_t most_codes = 12;  // whole numbers that may stand for names
constexpr std::size_t cells_per_code = 20;
constexpr Index cells_per_covariate = 4;
constexpr Index fewest_counter_steps = 8;

void put_oldest_first(const Study& study, std::vector<Indices>& groups) {
  for (Indices& rows : groups) {
    const series::Clock clock = clock_of_rows(study, rows);
    if (clock.is_shuffled) {
      sort_in_time(rows, study.labels, clock);
    } else if (clock.direction == series::Direction::newest_first) {
      std::ranges::reverse(rows);
    }
  }
}

/// From each row of a group to its next.
Matrix steps_within(const Matrix& rows, const std::vector<Indices>& groups) {
  Indices earlier;
  Indices later;
  for (const Indices& group : groups) {
    earlier.insert(earlier.end(), group.begin(), group.end() - 1);
    later.insert(later.end(), group.begin() + 1, group.end());
  }
  return rows(later, Eigen::indexing::all) - rows(earlier, Eigen::indexing::all);
}

/// Whole steps, of which none goes back and most that go on are of 1.
bool counts_up(const Array& steps) {
  const Index ones = (steps == 1).count();
  return !(steps < 0 || steps.floor() < steps).any() && ones >= fewest_counter_steps &&
         2 * ones > (steps > 0).count();
}

Matrix columns_of_covariate(const DesignColumn& covariate, Index most_columns, const std::string& source,
                            std::string& description) {
  std::map<std::string, Index> names;
  Array numbers = Array::Constant(std::ssize(covariate.cells), gap_value);
  bool is_numeric = true;
  for (Index t = 0; t < numbers.size(); ++t) {
    const std::string& cell = covariate.cells[t];
    if (cell.empty()) continue;
    if (!is_numeric || names.size() <= most_codes) names.try_emplace(cell, std::ssize(names));
    numbers[t] = parse_number(cell).value_or(gap_value);
    is_numeric = is_numeric && std::isfinite(numbers[t]);
  }
  const std::string name = tables::in_quotes(covariate.name);
  if (names.size() < 2) throw InputError(fmt::format("{}: the covariate {} does not vary", source, name));
  const bool are_codes = names.size() > 2 && names.size() <= most_codes &&
                         !(numbers.floor() < numbers).any() &&
                         covariate.cells.size() >= cells_per_code * names.size();
  description = covariate.name;
  if (is_numeric && !are_codes) return numbers.matrix();

  for (const std::string& cell : covariate.cells) {
    if (!cell.empty()) names.try_emplace(cell, std::ssize(names));
  }
  if (std::ssize(names) - 1 > most_columns) {
    throw InputError(
        fmt::format("{}: the covariate {} has {} names, too many to allow for; if they are subjects, "
                    "give it to --group",
                    source, name, names.size()));
  }
  description += fmt::format(" ({} names)", names.size());
  Matrix marks = Matrix::Zero(numbers.size(), std::ssize(names));
  for (Index t = 0; t < marks.rows(); ++t) {
    if (covariate.cells[t].empty()) {
      marks.row(t).setConstant(gap_value);
    } else {
      marks(t, names[covariate.cells[t]]) = 1;
    }
  }
  return marks.rightCols(marks.cols() - 1);
}

}  // namespace

series::Clock clock_of_rows(const Study& study, const Indices& rows) {
  series::ClockFinder finder(study.is_headed_as_time());
  for (const Index t : rows) finder.add(study.labels[t]);
  return finder.result();
}

Grouping grouping_of(const Study& study) {
  const auto cell = [](const DesignColumn& column, Index t) {
    return column.cells.empty() ? "-" : column.cells[t];
  };
  Grouping grouping;
  std::map<std::tuple<std::size_t, std::string, std::string>, std::size_t> numbers;
  std::map<std::string, std::set<std::size_t>> parts_of_group;
  for (Index t = 0; t < study.rows.rows(); ++t) {
    const std::tuple key{study.part_of(t), cell(study.group, t), cell(study.condition, t)};
    const auto& [part, group, condition] = key;
    if (group.empty() || condition.empty()) continue;
    const auto [entry, is_new] = numbers.try_emplace(key, numbers.size());
    if (is_new) {
      grouping.rows.emplace_back();
      parts_of_group[group].insert(part);
    }
    grouping.rows[entry->second].push_back(t);
  }
  for (const Indices& rows : grouping.rows) {
    const std::string& table = study.parts[study.part_of(rows[0])].name;
    const std::string group = cell(study.group, rows[0]);
    grouping.names.push_back(study.group.cells.empty()          ? table
                             : parts_of_group[group].size() > 1 ? fmt::format("{}/{}", table, group)
                                                                : group);
  }
  put_oldest_first(study, grouping.rows);
  return grouping;
}

Flags find_counters(const Study& study) {
  const ArrayXX steps = steps_within(study.rows, grouping_of(study).rows);
  Flags is_counter(steps.cols());
  for (Index j = 0; j < steps.cols(); ++j) is_counter[j] = counts_up(steps.col(j));
  // Running totals rise too, but then most columns do.
  if (2 * is_counter.count() >= is_counter.size()) return Flags::Zero(steps.cols());
  for (const Index slow : indices_where(is_counter)) {
    const Indices at_rest = indices_where(steps.col(slow) == 0);
    for (Index j = 0; j < steps.cols(); ++j)
      is_counter[j] = is_counter[j] || counts_up(steps.col(j)(at_rest));
  }
  return is_counter;
}

void leave_out_counters(Study& study, const std::vector<std::string>& keep) {
  Flags is_counter = find_counters(study);
  TableInfo& info = study.info;
  for (Index j = is_counter.size() - 1; j >= 0; --j) {
    is_counter[j] = is_counter[j] && std::ranges::count(keep, info.nodes[j]) == 0;
    if (!is_counter[j]) continue;
    info.left_out.insert(info.left_out.begin(),
                         {info.nodes[j], "an index within each group; --keep reads it"});
    info.nodes.erase(info.nodes.begin() + j);
    for (std::vector<double>* axis : {&info.coordinates.x, &info.coordinates.y}) {
      if (!axis->empty()) axis->erase(axis->begin() + j);
    }
  }
  if (is_counter.any()) study.rows = Matrix(study.rows(Eigen::indexing::all, indices_where(!is_counter)));
}

CovariateColumns covariate_columns(const std::vector<DesignColumn>& covariates, Index cells,
                                   const std::string& source) {
  const Index most_columns = std::clamp<Index>(cells / cells_per_covariate, 1, 1000);
  Matrix values(cells, 0);
  std::vector<std::string> descriptions;
  for (const DesignColumn& covariate : covariates) {
    const Matrix own = columns_of_covariate(covariate, most_columns, source, descriptions.emplace_back());
    values.conservativeResize(cells, values.cols() + own.cols());
    values.rightCols(own.cols()) = own;
  }
  if (values.cols() > most_columns) {
    throw InputError(
        fmt::format("{}: the covariates need {} slopes, too many for {} observations; name fewer", source,
                    values.cols(), cells));
  }
  return {std::move(values), join(descriptions)};
}

}  // namespace figlearn
