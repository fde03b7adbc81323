#include "data/far_values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace figlearn::tables {
namespace {

// Round numbers, chosen with counts, ratings, rain and long-tailed returns in view.
constexpr std::size_t most_marks_at_an_end = 4;
constexpr std::size_t fewest_other_values = 3;
constexpr std::size_t fewest_cells = 3;           // Among many columns, one repeats an outlier by chance.
constexpr std::size_t fewest_rows_to_judge = 30;  // In fewer, only a made-up value is doubted.
constexpr std::size_t real_outliers = 2;          // that do not count in a column's range
constexpr double ranges_off_a_scale = 5;          // Ratings leave wide steps unused.

/// -9, -99.99, -32768: typed, not measured. Like a tail's values, it is negative at either end.
bool is_made_up(double value) {
  const auto is_nines = [](auto number) {
    return fmt::format("{}", number).find_first_not_of("-.9") == std::string::npos;
  };
  if (value > -9 || value < -1e30) return false;
  return is_nines(value) || is_nines(static_cast<float>(value)) || value == -32768 || value == -32767;
}

/// One end of a column or of the table, beside the other end.
struct End {
  const std::vector<Tally>& own;
  const std::vector<Tally>& other;
  bool is_lower;

  /// Whether the value in this place is further from the rest, less `outliers`, than that is wide.
  bool is_far(std::size_t place, std::size_t outliers) const {
    if (own.size() <= place + fewest_other_values) return is_far_from_a_switch(place);
    const bool is_scale = own.size() < Tail::length || own.back().value > -other.back().value;
    const double value = own[place].value;
    const double next = own[place + 1].value;
    const double nearest = own[place + 1 + (is_scale ? 0 : outliers)].value;
    const double range = -other[is_scale ? 0 : outliers].value - nearest;
    // An odd value need only be far from its neighbours, as -1 is below amounts that have a long tail.
    const bool is_odd = is_made_up(value) || (is_lower && value < 0 && next >= 0);
    // Doses of 1, 10 and 100 lead up to 1000.
    if (is_scale && !is_odd && own[place + 2].value - next > 0.8 * range) return false;
    const double least = is_scale ? (is_odd ? 1 : ranges_off_a_scale) * range
                         : is_odd ? std::min(range, 2 * (own.back().value - nearest))
                                  : range;
    const bool is_apart_from_outer =
        place == 0 || is_made_up(own[0].value) || value - own[place - 1].value > least / 2;
    return nearest - value >= least && next - value > least / 2 && is_apart_from_outer;
  }

  /// 9 or 99 beside a yes and a no.
  bool is_far_from_a_switch(std::size_t place) const {
    if (own.size() != place + 3 || !is_made_up(own[place].value)) return false;
    return own[place + 1].value - own[place].value >=
           ranges_off_a_scale * (own[place + 2].value - own[place + 1].value);
  }

  bool is_mark(std::size_t place, std::size_t outliers, bool has_few_rows) const {
    const auto [value, count] = own[place];
    if (is_made_up(value) ? count < 2 : count < fewest_cells || has_few_rows) return false;
    return is_far(place, outliers) && (count >= fewest_cells || is_plainly_made_up(place));
  }

  /// 7999 or 65535 in a good share of the rows, beside values that hardly repeat. A logger writes that when
  /// its range is passed, so real values may come near it.
  bool is_overflow(std::size_t rows) const {
    if (own.size() <= fewest_other_values) return false;
    const double size = std::abs(own[0].value);
    const bool is_full_scale =
        std::fmod(size, 1000) == 999 || size == 32767 || size == 32768 || size == 65535;
    return is_full_scale && own[0].count >= std::max(rows / 10, 3 * fewest_cells) &&
           own[0].count > 10 * std::max(own[1].count, own[2].count);
  }

  /// -999 and the like, if nothing else comes halfway. A lone one at the top is more likely a typing error.
  bool is_plainly_made_up(std::size_t place) const {
    const auto measured = std::ranges::find_if_not(own, is_made_up, &Tally::value);
    const double value = own[place].value;
    return value < -99 && is_made_up(value) && measured != own.end() && measured->value >= value / 2;
  }
};

Tail joined(const std::vector<Tail>& tails, std::size_t fewest_values) {
  Tail all;
  for (const Tail& tail : tails) {
    if (tail.tallies().size() < fewest_values) continue;
    for (const Tally& tally : tail.tallies()) all.add(tally.value, tally.count);
  }
  return all;
}

void add_far_values(const std::vector<Tail>& own, const std::vector<Tail>& other, bool is_lower,
                    std::size_t rows, std::vector<FarValue>& found) {
  const bool has_few_rows = rows < fewest_rows_to_judge;
  std::map<double, FarValue> by_value;
  const auto places = [](const End& end) { return std::min(most_marks_at_an_end, end.own.size()); };
  for (std::size_t column = 0; column < own.size(); ++column) {
    const End end{own[column].tallies(), other[column].tallies(), is_lower};
    for (std::size_t place = 0; place < places(end); ++place) {
      const auto [value, count] = end.own[place];
      if (!end.is_mark(place, real_outliers, has_few_rows) && (place > 0 || !end.is_overflow(rows))) continue;
      by_value[value].cells += count;
      by_value[value].columns.push_back(column);
    }
  }
  // A constant or a switch is often far from the other columns, so at first only plain marks count there.
  for (const std::size_t fewest_values : {std::size_t{0}, fewest_other_values + 1}) {
    const Tail all_own = joined(own, fewest_values);
    const Tail all_other = joined(other, fewest_values);
    const End end{all_own.tallies(), all_other.tallies(), is_lower};
    for (std::size_t place = 0; place < places(end); ++place) {
      const auto [value, count] = end.own[place];
      if (fewest_values == 0 ? end.is_plainly_made_up(place) && (is_lower || count > 1)
                             : end.is_mark(place, 0, has_few_rows))
        by_value[value] = {0, std::max(count, by_value[value].cells), {}};
    }
  }
  for (auto& [value, far] : by_value) {
    far.value = (is_lower ? value : -value) + 0.0;  // The sum takes the sign off a zero.
    found.push_back(std::move(far));
  }
}

}  // namespace

bool FarValue::is_surely_a_mark() const {
  return (value <= -99 || value >= 9999) && is_made_up(-std::abs(value));
}

void Tail::insert(double value, std::size_t count) {
  const auto place =
      std::ranges::find_if(tallies_, [value](const Tally& tally) { return tally.value >= value; });
  if (place != tallies_.end() && place->value == value) {
    place->count += count;
    return;
  }
  tallies_.insert(place, {value, count});
  if (tallies_.size() > length) tallies_.pop_back();
  if (tallies_.size() == length) bound_ = tallies_.back().value;
}

void FarValueSearch::add(std::span<const double> row) {
  ++rows_;
  for (std::size_t column = 0; column < row.size(); ++column) {
    lower_[column].add(row[column]);
    upper_[column].add(-row[column]);
  }
}

std::vector<FarValue> FarValueSearch::result() const {
  std::vector<FarValue> found;
  add_far_values(lower_, upper_, true, rows_, found);
  add_far_values(upper_, lower_, false, rows_, found);
  std::ranges::stable_sort(found, std::greater(), &FarValue::cells);
  return found;
}

}  // namespace figlearn::tables
