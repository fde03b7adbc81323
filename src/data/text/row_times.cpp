#include "data/text/row_times.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "base/dates.hpp"
#include "data/names.hpp"
#include "data/packed/cell_texts.hpp"

namespace figlearn::tables {
namespace {

using TimePart = RowTimes::Part;

bool may_head(TimePart part, std::string_view heading) {
  heading = without_unit(heading.substr(heading.starts_with('#') ? 1 : 0));
  switch (part) {
    case TimePart::year:
      return is_one_of(heading, {"year", "yr", "yyyy", "yy", "jahr", "a\u00F1o", "ano", "anno", "ann\u00E9e",
                                 "annee", "jaar", "\u00E5r"});
    case TimePart::quarter:
      return is_one_of(heading, {"quarter", "qtr"});
    case TimePart::month:
      return is_one_of(heading, {"month", "mon", "mo", "mm", "mth", "mnth", "monat", "mes", "m\u00EAs",
                                 "mese", "mois", "maand", "m\u00E5nad"});
    case TimePart::week:
      return is_one_of(heading, {"week", "wk"});
    case TimePart::day:
      return is_one_of(heading, {"day", "dy", "dd", "da", "tag", "dia", "d\u00EDa", "giorno", "jour", "dag"});
    case TimePart::day_of_year:
      return is_one_of(heading, {"doy", "day", "jday", "yday", "day_of_year", "dayofyear"});
    case TimePart::hour:
      return is_one_of(heading, {"hour", "hr", "hh", "stunde", "time", "hhmm", "zeit", "uhrzeit", "hora",
                                 "ora", "heure", "uur"});
    case TimePart::minute:
      return is_one_of(heading, {"minute", "min", "mn", "mm", "mi"});
    default:
      return is_one_of(heading, {"second", "sec", "ss"});
  }
}

/// Of the sample's cells in a column that are not empty: a few may be totals or the like.
template <typename Test>
bool nearly_all(std::span<const SampleRow> sample, std::size_t column, const Test& test) {
  std::size_t passed = 0;
  std::size_t failed = 0;
  for (const SampleRow& row : sample) {
    if (column < row.cells.size() && !row.cells[column].text.empty())
      ++(test(row.cells[column]) ? passed : failed);
    if (failed > sample.size() / 10) return false;
  }
  return passed > 9 * failed;
}

bool is_calendar_time(std::string_view text) {
  return std::ranges::any_of(time_formats, [&](TimeFormat format) {
    return format < TimeFormat::epoch && read_time(text, format).has_value();
  });
}

/// "2024-01-31" of that and of "2024-01-31 00:00:00", as a sheet may show it.
std::string_view without_midnight(std::string_view date) {
  for (const std::string_view midnight : {" 00:00:00", "T00:00:00", " 00:00"}) {
    if (date.ends_with(midnight)) return date.substr(0, date.size() - midnight.size());
  }
  return date;
}

/// The seconds from 1970 of a count of days from 1954 to 2119. It is a whole minute if its digits allow that.
std::optional<double> seconds_of_serial(std::string_view text) {
  const std::optional<double> days = read_time(text, TimeFormat::number);
  if (!days || *days < 20'000 || *days > 80'000) return std::nullopt;
  const double seconds = (*days - 25'569) * seconds_a_day;
  const double decimals = text.size() - std::min(text.find_first_of(".,"), text.size() - 1) - 1;
  const double minute = 60 * std::round(seconds / 60);
  const double rounding = std::max(0.51 * seconds_a_day * std::pow(10, -decimals), 1e-3);
  return std::abs(seconds - minute) <= rounding ? minute : seconds;
}

/// Under another heading than a date's they may count seconds, so their fractions must show hours or minutes.
bool holds_serial_dates(const TextColumn& column, std::size_t place, std::span<const SampleRow> sample) {
  const std::string heading = lower_case(column.heading);
  const bool names_dates = heading.find("dat") != std::string::npos || heading == "fecha";
  bool has_thirds = false;
  const bool are_days = nearly_all(sample, place, [&](const SampleCell& cell) {
    const std::optional<double> seconds = seconds_of_serial(cell.text);
    has_thirds = has_thirds || (seconds && cell.text.size() >= 10 && std::fmod(*seconds, 27) != 0);
    return seconds && (names_dates || std::fmod(*seconds, 60) == 0);
  });
  return are_days && (names_dates || has_thirds);
}

}  // namespace

std::optional<RowTimes> RowTimes::find(const std::vector<TextColumn>& columns,
                                       std::span<const SampleRow> sample, std::optional<std::size_t> labels) {
  RowTimes times;
  // A part is taken from the first column that may hold it, and with which the rows still read as times.
  const auto take = [&](Part part, const auto& may_hold) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
      if (std::ranges::count(times.parts_, i, &std::pair<Part, std::size_t>::second) > 0 || !may_hold(i))
        continue;
      times.parts_.emplace_back(part, i);
      if (part == Part::year || times.fits(sample)) return true;
      times.parts_.pop_back();
    }
    return false;
  };
  const auto take_headed = [&](Part part) {
    return take(part, [&](std::size_t i) {
      return may_head(part, columns[i].heading) && nearly_all(sample, i, [&](const SampleCell& cell) {
               return part == Part::second ||
                      (part <= Part::month && part != Part::year && !cell.is_number()) ||
                      (cell.is_number() && cell.rough_value() == std::floor(cell.rough_value()));
             });
    });
  };
  const auto holds_days = [&](std::size_t i) {
    return (columns[i].has_dates || columns[i].is_index || is_time_name(columns[i].heading)) &&
           nearly_all(sample, i, [](const SampleCell& cell) {
             const std::string_view date = without_midnight(cell.text);
             return date.find(':') == std::string_view::npos && date.size() >= 6 && is_calendar_time(date) &&
                    (!cell.is_number() || date.size() == 8);
           });
  };
  const auto holds_clocks = [&](std::size_t i) {
    // Only its heading tells 14.01.00 from a date.
    const bool may_have_points = may_head(Part::hour, columns[i].heading);
    return columns[i].has_dates && nearly_all(sample, i, [&](const SampleCell& cell) {
             std::string text = cell.text;
             if (may_have_points) std::ranges::replace(text, '.', ':');
             return read_time(text, TimeFormat::time_of_day).has_value();
           });
  };
  const auto holds_serials = [&](std::size_t i) {
    return (i == labels || is_time_name(columns[i].heading)) && holds_serial_dates(columns[i], i, sample);
  };
  const auto is_whole_time = [](const SampleCell& cell) {
    return cell.text.size() >= 10 && is_calendar_time(cell.text);
  };
  if (labels && nearly_all(sample, *labels, is_whole_time) && !holds_days(*labels)) return std::nullopt;

  bool has_day = take(Part::date, holds_days) || take(Part::serial, holds_serials);
  if (!has_day && take_headed(Part::year)) {
    has_day = take_headed(Part::month) ? take_headed(Part::day) : take_headed(Part::day_of_year);
    if (times.parts_.size() == 1 && !take_headed(Part::week)) take_headed(Part::quarter);
  }
  if (has_day && !take(Part::clock, holds_clocks) && take_headed(Part::hour) && take_headed(Part::minute))
    take_headed(Part::second);
  times.spare_measurements(columns, sample);
  const bool is_needed =
      times.parts_.size() > 1 || (!times.parts_.empty() && times.parts_[0].first == Part::serial);
  return is_needed ? std::optional(times) : std::nullopt;
}

std::vector<std::size_t> RowTimes::columns() const {
  std::vector<std::size_t> places;
  places.reserve(parts_.size());
  for (const auto& [part, column] : parts_) places.push_back(column);
  return places;
}

std::string RowTimes::label(const Cells& cells) const {
  std::string text;
  for (const auto& [part, column] : parts_) {
    std::string_view cell = trimmed(cells[column]);
    if (cell.empty()) return "";
    if (cell.ends_with(".0") && part > Part::serial) cell.remove_suffix(2);
    const bool is_last = column == parts_.back().second;
    switch (part) {
      case Part::date:
      case Part::year:
        text = without_midnight(cell);
        break;
      case Part::serial: {
        const std::optional<double> seconds = seconds_of_serial(cell);
        text = seconds ? date_text(std::llround(1000 * *seconds), 1000, false) : std::string(cell);
        break;
      }
      case Part::quarter:
        text += fmt::format("Q{}", cell.substr(cell.starts_with('Q') ? 1 : 0));
        break;
      case Part::week:
        text += fmt::format("-W{:0>2}", cell);
        break;
      case Part::day_of_year:
        text += fmt::format("-{:0>3}", cell);
        break;
      case Part::clock:
        text += fmt::format(" {}", cell);
        break;
      case Part::hour:
        text +=
            is_hhmm_ ? fmt::format(" {:0>4}", cell) : fmt::format(" {:0>2}{}", cell, is_last ? ":00" : "");
        break;
      default:
        text += fmt::format("{}{:0>2}", part < Part::clock ? '-' : ':', cell);
    }
  }
  return text;
}

std::string RowTimes::note(const std::vector<TextColumn>& columns) const {
  std::vector<std::string> names;
  names.reserve(parts_.size());
  for (const auto& [part, column] : parts_) names.push_back(columns[column].name);
  return fmt::format("took each row's time from {}{}", some_names(names),
                     parts_[0].first == Part::serial ? ", in a spreadsheet's days since 1900" : "");
}

bool RowTimes::fits(std::span<const SampleRow> sample) {
  const auto [part, column] = parts_.back();
  if (part == Part::hour)
    is_hhmm_ = !nearly_all(sample, column, [](const SampleCell& cell) { return cell.rough_value() <= 24; });
  const std::vector<std::string> all = labels_of(sample);
  return 10 * std::ranges::count_if(all, is_calendar_time) > 9 * std::ssize(all);
}

std::vector<std::string> RowTimes::labels_of(std::span<const SampleRow> sample) const {
  const std::vector<std::size_t> places = columns();
  std::vector<std::string> all;
  Cells cells(places.empty() ? 0 : std::ranges::max(places) + 1);
  for (const SampleRow& row : sample) {
    if (row.cells.size() < cells.size()) continue;
    for (const std::size_t i : places) cells[i] = row.cells[i].text;
    if (std::string text = label(cells); !text.empty()) all.push_back(std::move(text));
  }
  return all;
}

void RowTimes::spare_measurements(const std::vector<TextColumn>& columns, std::span<const SampleRow> sample) {
  const auto is_node = [&](const auto& part) { return columns[part.second].role == ColumnRole::values; };
  const auto distinct_share = [&](const RowTimes& times) {
    const std::vector<std::string> all = times.labels_of(sample);
    return std::set(all.begin(), all.end()).size() / std::max<double>(all.size(), 1);
  };
  if (std::ranges::any_of(parts_, is_node) && distinct_share(*this) < 0.9)
    parts_.erase(std::ranges::find_if(parts_, is_node), parts_.end());
  while (parts_.size() > 1 && is_node(parts_.back())) {
    RowTimes coarser = *this;
    coarser.parts_.pop_back();
    if (distinct_share(coarser) < 0.9) return;
    parts_ = coarser.parts_;
  }
}

}  // namespace figlearn::tables
