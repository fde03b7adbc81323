#include "model/changes/detector.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "model/changes/cuts.hpp"
#include "model/changes/residuals.hpp"

namespace figlearn {
namespace changes {
namespace {

// Windows overlap by two sides, so that each row is judged once with a whole side before and after it.
constexpr Index overlap = 2 * most_side_rows;

/// Long, so that little is searched twice, but within 16 MB where the nodes allow. Budget.
Index window_rows(Index nodes) {
  return std::clamp<Index>(2'000'000 / nodes, 2 * overlap, 40'000);
}

class Search {
 public:
  Search(Index nodes, bool newest_first, Monitor& monitor)
      : window_(window_rows(nodes), nodes), timeline_{.newest_first = newest_first}, monitor_(monitor) {}

  void add(const Array& row) {
    if (held_ == window_.rows()) {
      search_until(held_ - most_side_rows);
      window_.topRows(overlap) = window_.bottomRows(overlap);
      held_ = overlap;
    }
    window_.row(held_++) = row;
    ++timeline_.rows;
  }

  Timeline finish() && {
    search_until(held_);
    if (timeline_.newest_first) std::ranges::reverse(timeline_.changes);
    if (!has_searched_) {
      timeline_.warnings.push_back(fmt::format(
          "No change could have been found: that takes {} rows in which the nodes vary, and more are better.",
          2 * fewest_side_rows(window_.cols())));
    } else if (2 * values_used_ < values_) {
      timeline_.warnings.emplace_back(
          "Most values were of no use in the search for changes, since they repeat, are wild or follow a "
          "gap. Changes may have been missed.");
    }
    if (unlisted_shift_) {
      timeline_.warnings.push_back(fmt::format(
          "The links shift near row {}, but not by a few edges that appear or vanish, so no change is listed "
          "there. Much of the graph may be new, or links may have grown or turned. Learn each side and "
          "compare.",
          *unlisted_shift_));
    }
    return std::move(timeline_);
  }

 private:
  /// Keeps the changes before that row of the window. Later ones are left to the next.
  void search_until(Index end) {
    if (held_ < 2 * fewest_side_rows(window_.cols())) return;
    const Index offset = timeline_.rows - held_;
    Matrix residuals = residuals_of(window_.topRows(held_), monitor_);
    values_ += (!window_.topRows(held_).array().isNaN()).count();
    values_used_ += (!residuals.array().isNaN()).count();
    Flags is_used = (!residuals.array().isNaN()).rowwise().count() >= 2;
    is_used.head(std::max<Index>(0, last_cut_ - offset)) = false;
    const Indices places = indices_where(is_used);
    residuals = Matrix(residuals(places, Eigen::indexing::all));
    has_searched_ = has_searched_ || residuals.rows() >= 2 * fewest_side_rows(window_.cols());

    // Against time, the new graph starts at the row above the cut.
    const auto row_at = [&](Index cut) {
      return offset + places[cut - (timeline_.newest_first ? 1 : 0)] + 1;
    };
    const std::vector<Cut> cuts = find_cuts(residuals, monitor_);
    for (std::size_t k = 0; k <= cuts.size() && !unlisted_shift_; ++k) {
      const Index first = k > 0 ? cuts[k - 1].location.highest : 0;
      const Index count = (k < cuts.size() ? cuts[k].location.lowest : residuals.rows()) - first;
      const std::optional<Index> cut =
          plain_shift(residuals.middleRows(first, std::max<Index>(count, 0)), monitor_);
      if (cut && places[first + *cut] < end) unlisted_shift_ = row_at(first + *cut);
    }
    for (const auto& [location, comparison] : cuts) {
      if (places[location.cut] >= end) break;
      last_cut_ = offset + places[location.cut];
      const auto likely = [&](const Array& chances) { return pairs_where(chances > 0.5, window_.cols()); };
      GraphChange change{row_at(location.cut),        row_at(location.lowest),     row_at(location.highest),
                         likely(comparison.appeared), likely(comparison.vanished), likely(comparison.stayed)};
      // Among empty rows, any could be the first.
      change.lowest_row = std::min(change.lowest_row, offset + places[location.lowest - 1] + 2);
      change.highest_row = std::max(change.highest_row, offset + places[location.highest]);
      if (timeline_.newest_first) std::swap(change.appeared, change.vanished);
      timeline_.changes.push_back(std::move(change));
    }
  }

  Matrix window_;
  Index held_ = 0;
  /// The table's first row after the last change, from 0.
  Index last_cut_ = 0;
  /// The first that no change accounts for.
  std::optional<Index> unlisted_shift_;
  Index values_ = 0;
  Index values_used_ = 0;
  bool has_searched_ = false;
  Timeline timeline_;
  Monitor& monitor_;
};

}  // namespace
}  // namespace changes

void check_nodes_for_changes(const std::string& table, std::size_t nodes) {
  constexpr std::size_t most_nodes = 1000;  // A side then needs half of the most rows that it may have.
  if (nodes <= most_nodes) return;
  throw InputError(fmt::format("{}: has {} columns, and changes can be sought among at most {}", table, nodes,
                               most_nodes));
}

Timeline find_changes(const RowSource& rows, const Indices& nodes, bool newest_first, Monitor& monitor) {
  changes::Search search(std::ssize(nodes), newest_first, monitor);
  rows([&](std::span<const double> row) { search.add(as_array(row)(nodes)); });
  return std::move(search).finish();
}

}  // namespace figlearn
