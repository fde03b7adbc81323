#include "base/dates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <chrono>
#include <cmath>
#include <string>
#include <vector>

namespace figlearn {
namespace {

/// A run of digits, the mark before it, and its place in the label.
struct DigitRun {
  double value = 0;
  int digits = 0;
  char mark = ' ';
  int start = 0;
};

/// A label, taken apart.
struct LabelParts {
  std::vector<DigitRun> runs;
  /// From 1, if the label names one.
  int month = 0;
  std::optional<bool> is_afternoon;
  bool names_utc = false;
  /// Of any script, and in lower case if they are ASCII.
  std::string letters;
};

void add_word(const std::string& word, LabelParts& parts) {
  constexpr std::array months{"jan", "feb", "mar", "apr", "may", "jun",
                              "jul", "aug", "sep", "oct", "nov", "dec"};
  const auto month = std::ranges::find_if(months, [&](const char* name) { return word.starts_with(name); });
  if (month != months.end()) parts.month = 1 + static_cast<int>(month - months.begin());
  if (word == "maj" || word == "okt") parts.month = word == "maj" ? 5 : 10;  // Swedish and Danish
  // The "m" of "p.m." comes after its "p".
  if (word == "am" || word == "pm" || word == "m") {
    if (parts.letters.ends_with("am") || parts.letters.ends_with("pm"))
      parts.is_afternoon = parts.letters.ends_with("pm");
  }
  if (word == "z" || word == "utc" || word == "gmt") parts.names_utc = true;
}

LabelParts take_apart(std::string_view label) {
  LabelParts parts;
  std::string word;
  char before = ' ';
  int place = 0;
  for (const unsigned char letter : std::string(label) + ' ') {
    const auto lower = static_cast<char>(std::tolower(letter));
    if (std::isalpha(letter) != 0) {
      word += lower;
    } else if (!word.empty()) {
      add_word(word, parts);
      word.clear();
    }
    if (std::isalpha(letter) != 0 || letter > 127) parts.letters += lower;
    if (std::isdigit(letter) != 0) {
      if (std::isdigit(static_cast<unsigned char>(before)) == 0) parts.runs.push_back({0, 0, before, place});
      parts.runs.back().value = 10 * parts.runs.back().value + (letter - '0');
      ++parts.runs.back().digits;
    }
    before = lower;
    ++place;
  }
  // Before and after noon in Chinese, Japanese and Korean.
  constexpr std::array halves{"\u4E0A\u5348", "\u4E0B\u5348", "\u5348\u524D",
                              "\u5348\u5F8C", "\uC624\uC804", "\uC624\uD6C4"};
  for (std::size_t k = 0; k < halves.size() && parts.letters.size() >= 6; ++k) {
    if (parts.letters.find(halves.at(k)) != std::string::npos) parts.is_afternoon = k % 2 == 1;
  }
  return parts;
}

std::optional<double> seconds_of_date(double year, double month, double day) {
  if (year > 9999 || month > 12 || day > 31) return std::nullopt;
  const auto date =
      std::chrono::year(static_cast<int>(year)) / static_cast<int>(month) / static_cast<int>(day);
  if (!date.ok()) return std::nullopt;
  return seconds_a_day * static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count());
}

/// Of the runs from `first` on: hours, perhaps minutes, seconds and their fraction, and perhaps an offset.
std::optional<Instant> read_clock(LabelParts parts, std::size_t first) {
  std::vector<DigitRun>& runs = parts.runs;
  // 1430 and 143000
  while (first < runs.size() && (runs[first].digits == 4 || runs[first].digits == 6)) {
    const double last = std::fmod(runs[first].value, 100);
    runs[first] = {(runs[first].value - last) / 100, runs[first].digits - 2};
    runs.insert(runs.begin() + static_cast<std::ptrdiff_t>(first) + 1, {last, 2, ':'});
  }
  double seconds = 0;
  double unit = 3600;
  std::size_t k = first;
  const auto goes_on = [&](char mark) { return mark == ':' || mark == '.' || (mark == ',' && unit < 1); };
  for (; k < runs.size() && (k == first || goes_on(runs[k].mark)); ++k, unit /= 60) {
    const auto [value, digits, mark, start] = runs[k];
    if (unit >= 1 && value > (k == first ? 24 : 60)) return std::nullopt;
    seconds += unit >= 1 ? unit * value : value / std::pow(10, digits);
  }
  if (parts.is_afternoon) seconds = std::fmod(seconds, 12 * 3600) + (*parts.is_afternoon ? 12 * 3600 : 0);
  if (k == runs.size()) return Instant{seconds, parts.names_utc ? std::optional(0.0) : std::nullopt};
  if (runs[k].mark != '+' && runs[k].mark != '-') return std::nullopt;
  const double hours = runs[k].digits > 2 ? std::floor(runs[k].value / 100) : runs[k].value;
  const double minutes = runs[k].digits > 2    ? runs[k].value - 100 * hours
                         : k + 1 < runs.size() ? runs[k + 1].value
                                               : 0;
  if (hours > 24 || minutes > 60) return std::nullopt;
  const double offset = (runs[k].mark == '+' ? 1 : -1) * (3600 * hours + 60 * minutes);
  return Instant{seconds - offset, offset};
}

/// Two digits stand for 1969 to 2068, as in POSIX.
double full_year(const DigitRun& run) {
  return run.digits > 2 ? run.value : run.value + (run.value < 69 ? 2000 : 1900);
}

/// Of the first `count` runs.
std::optional<double> read_day(const LabelParts& parts, std::size_t count, TimeFormat format) {
  const std::vector<DigitRun>& runs = parts.runs;
  const bool starts_with_year = runs[0].digits == 4 || (format == TimeFormat::year_first && count == 3);
  if (parts.month > 0) {
    if (count == 1) return seconds_of_date(full_year(runs[0]), parts.month, 1);
    return seconds_of_date(full_year(runs[starts_with_year ? 0 : 1]), parts.month,
                           runs[starts_with_year ? 1 : 0].value);
  }
  if (count < 2 || starts_with_year != (format == TimeFormat::year_first)) return std::nullopt;
  if (!starts_with_year) {
    if (count == 2) {
      // Any other word may be a month in another language, and the number then a day.
      const bool is_quarter = parts.letters == "q" || parts.letters == "qtr";
      if (runs[1].mark == '.' || runs[1].digits != 4 ||
          !(is_quarter || parts.letters.empty() || parts.letters == "m"))
        return std::nullopt;
      return seconds_of_date(runs[1].value, is_quarter ? std::max(3 * runs[0].value - 2, 0.0) : runs[0].value,
                             1);
    }
    const std::size_t day = format == TimeFormat::day_first ? 0 : 1;
    return seconds_of_date(full_year(runs[2]), runs[1 - day].value, runs[day].value);
  }
  if (runs[1].mark == 'q') return seconds_of_date(runs[0].value, std::max(3 * runs[1].value - 2, 0.0), 1);
  if (runs[1].mark == 'w') {
    const auto in_first_week = seconds_of_date(runs[0].value, 1, 4);
    const bool is_basic = runs[1].digits == 3;
    const double week = is_basic ? std::floor(runs[1].value / 10) : runs[1].value;
    const double weekday = is_basic ? runs[1].value - 10 * week : count == 3 ? runs[2].value : 1;
    if (!in_first_week || week > 53 || weekday > 7) return std::nullopt;
    // Weeks start on a Monday, and 1970 did on a Thursday.
    return seconds_a_day *
           (7 * (std::floor((*in_first_week / seconds_a_day + 3) / 7) + week - 1) + weekday - 4);
  }
  if (count == 2 && runs[1].digits == 3 && runs[1].mark != '.') {
    const auto new_year = seconds_of_date(runs[0].value, 1, 1);
    if (!new_year || runs[1].value < 1 || runs[1].value > 366) return std::nullopt;
    return *new_year + seconds_a_day * (runs[1].value - 1);
  }
  if (count == 2 && runs[1].mark == '.') return std::nullopt;
  return seconds_of_date(full_year(runs[0]), runs[1].value, count == 2 ? 1 : runs[2].value);
}

std::optional<Instant> read_date(std::string_view label, TimeFormat format) {
  LabelParts parts = take_apart(label);
  std::vector<DigitRun>& runs = parts.runs;
  if (runs.empty()) return std::nullopt;
  // C's ctime puts the year last.
  if (parts.month > 0 && runs.size() > 3 && runs[2].mark == ':' && runs[1].digits <= 2 &&
      runs.back().digits == 4 && runs.back().mark == ' ')
    std::rotate(runs.begin() + 1, runs.end() - 1, runs.end());
  const bool counts_days = runs.size() > 1 && runs[0].digits == 4 && runs[1].digits == 3;
  const std::size_t count = std::min<std::size_t>(runs.size(), parts.month > 0 || counts_days ? 2 : 3);
  // Without a year, the hour would pass for one.
  for (std::size_t k = 1; k < std::min(count + 1, runs.size()); ++k) {
    if (runs[k].mark == ':' && (k < count || runs[k - 1].digits != 4)) return std::nullopt;
  }
  const auto day = read_day(parts, count, format);
  std::optional<Instant> instant = day ? read_clock(std::move(parts), count) : std::nullopt;
  if (instant) instant->seconds += day.value_or(0);
  return instant;
}

std::optional<Instant> read_compact_date(std::string_view label) {
  std::string spelled(label.substr(0, label.find_first_not_of("0123456789")));
  const std::size_t size = spelled.size();
  std::string rest(label.substr(size));
  if (size < 6 || size > 14 || (size % 2 != 0 && size != 7) || label < "17" || label > "22")
    return std::nullopt;
  if (!rest.empty()) {
    const std::string_view marks = size == 6 ? "" : size <= 8 ? "T :_-" : size < 14 ? "Z +-" : "Z +-.,";
    if (marks.find(rest[0]) == std::string_view::npos) return std::nullopt;
    if (size <= 8 && (rest.size() < 2 || std::isdigit(static_cast<unsigned char>(rest[1])) == 0))
      return std::nullopt;
    if (size <= 8) rest[0] = ' ';
  }
  for (std::size_t at = size == 7 ? 4 : size - 2; at >= 4; at -= 2)
    spelled.insert(at, 1, "-- ::"[at / 2 - 2]);
  return read_date(spelled + rest, TimeFormat::year_first);
}

std::optional<double> read_plain_number(std::string_view label) {
  std::string text(label);
  std::ranges::replace(text, ',', '.');
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  const bool is_whole = error == std::errc() && end == text.data() + text.size() && std::abs(value) < 1e100;
  return is_whole ? std::optional(value) : std::nullopt;
}

std::optional<Instant> read_epoch_time(std::string_view label) {
  const double value = read_plain_number(label).value_or(0);
  for (const double unit : {1.0, 1e3, 1e6, 1e9}) {
    if (value >= 3e8 * unit && value < 4e9 * unit) return Instant{value / unit, 0};
  }
  return std::nullopt;
}

std::optional<Instant> read_time_of_day(std::string_view label) {
  const LabelParts parts = take_apart(label);
  return parts.runs.size() > 1 && parts.runs[1].mark == ':' && parts.runs[0].digits <= 2
             ? read_clock(parts, 0)
             : std::nullopt;
}

}  // namespace

std::optional<Instant> read_instant(std::string_view label, TimeFormat format) {
  constexpr std::size_t longest_label = 70;
  if (label.size() > longest_label) return std::nullopt;
  switch (format) {
    case TimeFormat::compact:
      return read_compact_date(label);
    case TimeFormat::epoch:
      return read_epoch_time(label);
    case TimeFormat::time_of_day:
      return read_time_of_day(label);
    case TimeFormat::number: {
      const std::optional<double> number = read_plain_number(label);
      return number ? std::optional(Instant{*number}) : std::nullopt;
    }
    default:
      return read_date(label, format);
  }
}

std::optional<double> read_time(std::string_view label, TimeFormat format) {
  const std::optional<Instant> instant = read_instant(label, format);
  return instant ? std::optional(instant->seconds) : std::nullopt;
}

std::string offset_text(double seconds) {
  const long minutes = std::lround(std::abs(seconds) / 60);
  return fmt::format("{}{:02}:{:02}", seconds < 0 ? '-' : '+', minutes / 60, minutes % 60);
}

bool looks_like_time(std::string_view label) {
  if (label.size() > 40) return false;
  const LabelParts parts = take_apart(label);
  const std::vector<DigitRun>& runs = parts.runs;
  // Two runs of digits with a mark between them, as in 2024-01, 1/31 and 12:00; three for 31.01.2024.
  if (runs.size() > 1 && runs[0].start == 0 && runs[1].start == runs[0].digits + 1) {
    if (runs[1].mark == '.') return label.substr(runs[1].start + runs[1].digits).starts_with('.');
    if (runs[1].mark == '-' || runs[1].mark == '/' || runs[1].mark == ':') return true;
    if (runs[0].digits == 4 && (runs[1].mark == 'q' || runs[1].mark == 'w'))
      return read_date(label, TimeFormat::year_first).has_value();
  }
  if (!read_plain_number(label) && read_compact_date(label)) return true;
  int digits = 0;
  for (const DigitRun& run : runs) digits += run.digits;
  return parts.month > 0 && digits >= 4;
}

}  // namespace figlearn
