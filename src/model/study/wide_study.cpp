#include "model/study/wide_study.hpp"

#include <algorithm>

#include "linalg/parallel.hpp"
#include "linalg/runtime.hpp"
#include "table/run_sample.hpp"

namespace figlearn {
namespace {

Flags set_on_any_rank(const Flags& own, const Ranks& ranks) {
  ExactSums sums(own.size());
  sums.add(own.cast<double>());
  return sums.total(ranks) > 0;
}

}  // namespace

WideStudy::WideStudy(const Study* study, const Layout& layout, const RoomCheck& check_room,
                     StageMonitor& monitor)
    : given_(layout) {
  given_.fill([&](const SpreadTable::Store& store) {
    describe(*study);
    check_room(study->rows.rows());
    for (Index t = 0; t < study->rows.rows(); ++t) store(row_of(study->rows, t), t);
  });
  every_row_ = indices_where(Flags::Ones(given_.rows()));
  share_design();
  tiles_.resize(layout.end_tile() - layout.first_tile());
  layout.ranks().fail_together([&] {
    const auto batch = static_cast<Index>(thread_count());
    for (Index first = 0; first < std::ssize(tiles_); first += batch) {
      monitor.step(static_cast<double>(first) / tiles_.size());
      in_parallel(std::min(batch, std::ssize(tiles_) - first),
                  [&](Index k) { tiles_[first + k] = adjusted_tile(layout.first_tile() + first + k); });
    }
  });
  check_adjustment(study);
  gather_levels();
  choose_rows();
}

void WideStudy::describe(const Study& study) {
  Grouping grouping = grouping_of(study);
  has_groups_ = study.has_groups();
  if (has_groups_) refuse_lone_rows(study, grouping);
  CovariateColumns covariates = covariate_columns(study.covariates, study.rows.rows(), study.info.source);
  covariates_ = std::move(covariates.values);
  remarks_.covariates = std::move(covariates.description);

  const Observations table{study.info.source, study.info.nodes, rows_of(study.rows)};
  Survey survey = survey_table(table, false);
  if (!has_groups_) survey.clock = clock_of_rows(study, indices_where(Flags::Ones(study.rows.rows())));
  reading_ = reading_of(table, survey, RowOrder::automatic);

  const Flags has_value = rows_with_a_value(study.rows);
  groups_ = {study.group.name, std::move(grouping.names), Array(std::ssize(grouping.rows)), {}};
  for (Index g = 0; g < groups_.rows.size(); ++g) groups_.rows[g] = has_value(grouping.rows[g]).count();
  rows_of_groups_ = std::move(grouping.rows);
}

void WideStudy::share_design() {
  const Ranks& ranks = given_.layout().ranks();
  has_groups_ = ranks.greatest(has_groups_ ? 1 : 0) > 0;
  std::vector<double> values(covariates_.data(), covariates_.data() + covariates_.size());
  ranks.broadcast(values);
  covariates_ = Eigen::Map<const Matrix>(values.data(), given_.rows(), std::ssize(values) / given_.rows());
  // Each group's size, and then its rows.
  Indices lists;
  for (const Indices& group : rows_of_groups_) {
    lists.push_back(std::ssize(group));
    lists.insert(lists.end(), group.begin(), group.end());
  }
  ranks.broadcast(lists);
  rows_of_groups_.clear();
  for (auto size = lists.begin(); size != lists.end(); size += 1 + *size)
    rows_of_groups_.emplace_back(size + 1, size + 1 + *size);
}

WideStudy::Tile WideStudy::adjusted_tile(Index tile) const {
  const Matrix given = given_.tile(tile, every_row_);
  AdjustedRows adjusted = adjusted_rows(given, covariates_, rows_of_groups_);
  Matrix& rows = adjusted.rows;
  Tile result{group_levels(given, rows_of_groups_),
              {},
              {},
              are_mostly_one_value(given, adjusted),
              rows_with_a_value(rows)};
  result.is_spent = are_spent(within_groups(given, rows_of_groups_, result.levels), rows);
  const Indices centred = has_groups_ ? indices_where(adjusted.is_centred) : Indices();
  rows(Eigen::indexing::all, centred) = untied(rows(Eigen::indexing::all, centred), rows_of_groups_);
  result.for_graph = in_usual_units(rows, result.levels);
  return result;
}

void WideStudy::check_adjustment(const Study* study) {
  const Ranks& ranks = given_.layout().ranks();
  const auto of_all_columns = [&](Flags Tile::*flags) -> Flags {
    std::vector<char> marks;
    for (const Tile& tile : tiles_) marks.insert(marks.end(), (tile.*flags).begin(), (tile.*flags).end());
    marks = ranks.gather(std::move(marks), 0);
    return Eigen::Map<Eigen::ArrayX<char>>(marks.data(), std::ssize(marks)).cast<bool>();
  };
  const Flags is_spent = of_all_columns(&Tile::is_spent);
  remarks_.is_mostly_one_value = of_all_columns(&Tile::is_mostly_one_value);
  Flags is_adjusted = Flags::Zero(given_.rows());
  for (const Tile& tile : tiles_) is_adjusted = is_adjusted || tile.is_adjusted;
  const Index rows = set_on_any_rank(is_adjusted, ranks).count();
  ranks.fail_together([&] {
    if (study == nullptr || study->covariates.empty()) return;
    remarks_.lacking_rows = static_cast<Index>(reading_.rows) - rows;
    check_what_covariates_leave(*study, rows, is_spent);
  });
}

void WideStudy::gather_levels() {
  const Index groups = std::ssize(rows_of_groups_);
  for (Matrix Levels::*part : {&Levels::means, &Levels::deviations}) {
    // Column after column.
    std::vector<double> values;
    for (const Tile& tile : tiles_) {
      const Eigen::MatrixXd by_columns = tile.levels.*part;
      values.insert(values.end(), by_columns.data(), by_columns.data() + by_columns.size());
    }
    values = given_.layout().ranks().gather(std::move(values), 0);
    groups_.levels.*part = Eigen::Map<Eigen::MatrixXd>(values.data(), groups, std::ssize(values) / groups);
  }
}

void WideStudy::choose_rows() {
  const Layout& layout = given_.layout();
  Flags has_value = Flags::Zero(given_.rows());
  for (const Tile& tile : tiles_) has_value = has_value || rows_with_a_value(tile.for_graph);
  has_value = set_on_any_rank(has_value, layout.ranks());
  Indices stacked;
  Indices starts;
  for (const Indices& group : rows_of_groups_) {
    starts.push_back(std::ssize(stacked));
    std::ranges::copy_if(group, std::back_inserter(stacked), [&](Index t) { return has_value[t]; });
  }
  const Indices sample =
      sample_runs(std::ssize(stacked), sparse_sample_capacity(layout.nodes()), RunSample::runs);
  for (Index k = 0; k < std::ssize(sample); ++k) {
    if (k == 0 || sample[k] != sample[k - 1] + 1 || std::ranges::binary_search(starts, sample[k]))
      chosen_.run_starts.push_back(k);
    chosen_.slots.push_back(stacked[sample[k]]);
  }
  chosen_.places = chosen_.slots;
  reading_.is_sampled = sample.size() < stacked.size();
}

Matrix WideStudy::for_graph(Index tile) const {
  return own(tile).for_graph(chosen_.slots, Eigen::indexing::all);
}

Matrix WideStudy::for_fills(Index tile) const {
  if (!has_groups_) return as_given(tile);
  const Levels& levels = own(tile).levels;
  const Matrix centred =
      untied(within_groups(given_.tile(tile, every_row_), rows_of_groups_, levels), rows_of_groups_);
  return in_usual_units(centred(chosen_.slots, Eigen::indexing::all), levels);
}

}  // namespace figlearn
