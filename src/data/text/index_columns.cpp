#include "data/text/index_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <numeric>
#include <set>

#include "base/dates.hpp"
#include "data/names.hpp"
#include "data/text/cell.hpp"

namespace figlearn::tables {
namespace {

constexpr std::size_t rows_that_show_an_index = 8;

using Numbers = std::vector<double>;

/// Up or down, in every row unless it `may_rest`.
bool keeps_direction(const Numbers& numbers, bool may_rest = false) {
  if (numbers.size() < rows_that_show_an_index || numbers.front() == numbers.back()) return false;
  const double direction = numbers.back() > numbers.front() ? 1 : -1;
  const auto turns = [&](double a, double b) { return !(direction * (b - a) > 0 || (may_rest && a == b)); };
  return std::ranges::adjacent_find(numbers, turns) == numbers.end();
}

double mean_step(const Numbers& numbers) {
  return (numbers.back() - numbers.front()) / static_cast<double>(numbers.size() - 1);
}

bool moves_evenly(const Numbers& numbers, std::size_t fewest = rows_that_show_an_index) {
  if (numbers.size() < fewest) return false;
  const double step = mean_step(numbers);
  // The slack allows for rounding and for months of different lengths.
  const auto uneven = [&](double a, double b) { return !(std::abs(b - a - step) < 0.1 * std::abs(step)); };
  return std::ranges::adjacent_find(numbers, uneven) == numbers.end();
}

/// When sorted, nearly all are one step apart, as measurements never are.
bool lie_on_a_grid(Numbers numbers) {
  if (numbers.size() < rows_that_show_an_index) return false;
  std::ranges::sort(numbers);
  std::adjacent_difference(numbers.begin(), numbers.end(), numbers.begin());
  numbers.erase(numbers.begin());
  std::ranges::sort(numbers);
  return numbers.front() > 0 && numbers[numbers.size() * 3 / 4] < 1.1 * numbers.front();
}

bool are_whole(const Numbers& numbers) {
  return std::ranges::all_of(numbers, [](double value) { return value == std::floor(value); });
}

/// 202401, 20240131, 2024013114 and so on.
bool are_compact_dates(const Numbers& numbers) {
  return std::ranges::all_of(numbers, [](double value) {
    return read_time(fmt::format("{}", value), TimeFormat::compact).has_value();
  });
}

/// "PatientID", "subject_no", "Case Number": the last word, however the words are set apart.
std::string_view last_word(std::string_view heading) {
  const auto is_lower = [](char byte) { return std::islower(static_cast<unsigned char>(byte)) != 0; };
  const auto is_upper = [](char byte) { return std::isupper(static_cast<unsigned char>(byte)) != 0; };
  std::size_t start = heading.size();
  while (start > 0 && is_lower(heading[start - 1])) --start;
  if (start == heading.size()) {
    while (start > 0 && is_upper(heading[start - 1])) --start;
  } else if (start > 0 && is_upper(heading[start - 1])) {
    --start;
  }
  return heading.substr(start);
}

/// Different whole numbers under a heading that says so.
bool are_keys(const Numbers& numbers, std::string_view heading) {
  // Of many rows, since a few counts can all differ by chance.
  if (!keeps_direction(numbers) && numbers.size() < 4 * rows_that_show_an_index) return false;
  const std::set<double> distinct(numbers.begin(), numbers.end());
  if (distinct.size() < numbers.size()) return false;
  // A "price index" or a "Reynolds number" is not packed as serial numbers are.
  const bool is_packed = *distinct.rbegin() - *distinct.begin() < 2.0 * static_cast<double>(numbers.size());
  const std::string_view word = last_word(heading);
  return is_one_of(word, {"id", "key", "code"}) ||
         (is_packed && is_one_of(word, {"no", "nr", "number", "index"}));
}

/// They skip a few at most, or start well above 0, unlike a running count. Round numbers.
bool look_serial(const Numbers& numbers) {
  const double step = mean_step(numbers);
  return std::abs(step) <= 1.5 || (step > 0 && step <= 5 && numbers.front() >= 100);
}

}  // namespace

IndexSearch::IndexSearch(std::vector<Numbers> columns, std::size_t first)
    : columns_(std::move(columns)), first_(first) {
  const auto rising =
      std::ranges::count_if(columns_, [](const Numbers& own) { return keeps_direction(own, true); });
  const auto numeric = std::ranges::count_if(columns_, [](const Numbers& own) { return !own.empty(); });
  most_columns_rise_ = rising > 1 && 2 * rising > numeric;
}

bool IndexSearch::is_index(std::size_t column, std::string_view heading) const {
  const Numbers& numbers = columns_[column];
  if (columns_.size() < 2 || numbers.empty()) return false;
  const bool is_first = column == first_;
  const bool is_whole = are_whole(numbers);
  const bool is_monotone = keeps_direction(numbers);
  // Six digits can be dates by chance, unless they are in order.
  const bool has_days = numbers.size() >= 4 * rows_that_show_an_index && std::ranges::min(numbers) > 1e7;
  if (is_whole && (has_days || keeps_direction(numbers, true)) && are_compact_dates(numbers)) return true;
  if (is_whole && are_keys(numbers, heading)) return true;
  const bool is_stamp = numbers.front() > 1e9;  // seconds since 1970
  if (!is_first) {
    const bool is_year = std::ranges::min(numbers) > 1700 && std::ranges::max(numbers) < 2100;
    return !most_columns_rise_ && moves_evenly(numbers) &&
           (is_stamp || is_year || (is_whole && mean_step(numbers) == 1));
  }

  if (column + 1 < columns_.size() && most_columns_rise_ && moves_evenly(columns_[column + 1])) return false;
  // Julian days or decimal years may skip some rows.
  if (moves_evenly(numbers) ||
      (!is_whole && is_monotone && !most_columns_rise_ && (is_stamp || lie_on_a_grid(numbers))))
    return true;
  if (is_counter_name(heading)) return (moves_evenly(numbers, 2) || is_monotone) && mean_step(numbers) > 0;
  // A spreadsheet's days, or seconds since 1970, in any order.
  if ((is_stamp || (!is_whole && numbers.front() > 20'000 && numbers.front() < 80'000)) &&
      lie_on_a_grid(numbers))
    return true;
  return is_whole && is_monotone && (is_stamp || (!most_columns_rise_ && look_serial(numbers)));
}

}  // namespace figlearn::tables
