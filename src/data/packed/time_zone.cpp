#include "data/packed/time_zone.hpp"

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <ctime>
#include <filesystem>
#include <mutex>
#include <optional>

#include "base/text.hpp"

namespace figlearn::tables {
namespace {

/// "" unless the system's database has the zone.
std::string zone_file(std::string_view name) {
  for (const std::string_view prefix : {"zoneinfo/", "dateutil/"}) {
    if (const std::size_t at = name.rfind(prefix); at != std::string_view::npos)
      name.remove_prefix(at + prefix.size());
  }
  if (name.empty() || name.starts_with('/') ||
      name.find_first_of(std::string_view(".\0", 2)) != std::string_view::npos)
    return "";
  const char* folder = std::getenv("TZDIR");
  const auto path = std::filesystem::path(folder != nullptr ? folder : "/usr/share/zoneinfo") / name;
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored) ? path.string() : "";
}

}  // namespace

TimeZone::TimeZone(std::string_view stored) {
  // A pickle's lines are its classes and their arguments, each after some codes.
  const std::vector<std::string> lines = split(stored.substr(0, 400), '\n');
  const auto number_at = [&](std::size_t line) {
    int number = 0;
    const std::string_view text = line < lines.size() ? std::string_view(lines[line]) : "";
    const std::size_t start = std::min(text.find('I') + 1, text.size());
    std::from_chars(text.data() + start, text.data() + text.size(), number);
    return std::int64_t{number};
  };
  for (std::size_t i = 0; i < lines.size() && !lines[i].ends_with("UTC") && !lines[i].starts_with("ss");
       ++i) {
    const std::string_view line = lines[i];
    if (line == "timedelta" || line == "FixedOffset") {
      fixed_offset_ =
          line == "timedelta" ? 86400 * number_at(i + 2) + number_at(i + 3) : 60 * number_at(i + 2);
      if (std::abs(fixed_offset_) >= 86400) fixed_offset_ = 0;
      return;
    }
    path_ = zone_file(lines.size() == 1 ? line : line.substr(line.find('V') + 1));
    if (!path_.empty()) return;
  }
}

std::vector<std::int64_t> TimeZone::offsets(std::vector<std::int64_t> instants) const {
  if (path_.empty()) {
    std::ranges::fill(instants, fixed_offset_);
    return instants;
  }
  // The C library knows a zone by this variable alone.
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  const char* own = std::getenv("TZ");
  const std::optional<std::string> before = own != nullptr ? std::optional<std::string>(own) : std::nullopt;
  setenv("TZ", (":" + path_).c_str(), 1);
  tzset();
  for (std::int64_t& instant : instants) {
    const std::time_t time = instant;
    std::tm local{};
    instant = localtime_r(&time, &local) != nullptr ? local.tm_gmtoff : 0;
  }
  before ? setenv("TZ", before->c_str(), 1) : unsetenv("TZ");
  tzset();
  return instants;
}

}  // namespace figlearn::tables
