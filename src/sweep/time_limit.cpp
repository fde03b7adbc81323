#include "sweep/time_limit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <ctime>

#include "base/errors.hpp"
#include "base/parameters.hpp"

namespace figlearn {
namespace {

std::optional<double> parse_amount(std::string_view text) {
  const auto number = parse_number(text);
  return number && std::isfinite(*number) && *number >= 0 ? number : std::nullopt;
}

/// A variable's value if it is all digits, which makes it safe in a command.
std::string digits_in(const char* variable) {
  const char* found = std::getenv(variable);
  const std::string text = found == nullptr ? "" : found;
  return text.find_first_not_of("0123456789") == std::string::npos ? text : "";
}

std::optional<double> ask_squeue(const std::string& job) {
  std::FILE* answer = popen(fmt::format("timeout 10 squeue -h -j {} -o %L 2>/dev/null", job).c_str(), "r");
  if (answer == nullptr) return std::nullopt;
  std::array<char, 64> line{};
  const std::string_view text = std::fgets(line.data(), line.size(), answer) == nullptr ? "" : line.data();
  pclose(answer);
  return parse_duration(text.substr(0, text.find('\n')));
}

std::optional<double> seconds_left_in_job() {
  // SLURM sets the end time from version 23.02 on.
  if (const auto end = parse_amount(digits_in("SLURM_JOB_END_TIME")); end && *end > 0) {
    return std::max(0.0, *end - static_cast<double>(std::time(nullptr)));
  }
  // The job id of an array's last task names the whole array.
  const std::string array = digits_in("SLURM_ARRAY_JOB_ID");
  const std::string task = digits_in("SLURM_ARRAY_TASK_ID");
  const std::string job = array.empty() || task.empty() ? digits_in("SLURM_JOB_ID") : array + "_" + task;
  return job.empty() ? std::nullopt : ask_squeue(job);
}

}  // namespace

std::optional<double> parse_duration(std::string_view text) {
  constexpr std::array<std::pair<char, double>, 4> units{{{'s', 1}, {'m', 60}, {'h', 3600}, {'d', 86400}}};
  for (const auto& [letter, seconds] : units) {
    if (!text.ends_with(letter)) continue;
    const auto amount = parse_amount(text.substr(0, text.size() - 1));
    return amount ? std::optional(*amount * seconds) : std::nullopt;
  }
  if (const auto seconds = parse_amount(text)) return seconds;
  const std::size_t dash = text.find('-');
  const bool has_days = dash != std::string_view::npos;
  const auto days = has_days ? parse_amount(text.substr(0, dash)) : 0.0;
  if (has_days) text.remove_prefix(dash + 1);
  const auto fields = std::count(text.begin(), text.end(), ':') + 1;
  if (!days || fields > 3) return std::nullopt;
  double total = *days * 86400;
  double unit = has_days || fields == 3 ? 3600 : 60;
  for (int field = 0; field < fields; ++field, unit /= 60) {
    const auto amount = parse_amount(text.substr(0, text.find(':')));
    if (!amount) return std::nullopt;
    total += *amount * unit;
    text.remove_prefix(text.find(':') + 1);
  }
  return total;
}

double sweep_time_limit(std::string_view requested) {
  if (requested == "none") return unbounded;
  if (requested.empty()) {
    const auto left = seconds_left_in_job();
    if (!left) return unbounded;
    return std::max(*left - std::clamp(*left / 10, 5.0, 120.0), *left / 2);
  }
  if (const auto seconds = parse_duration(requested); seconds && *seconds > 0) return *seconds;
  throw InputError(fmt::format(
      "--time-limit {}: write a time above zero, such as 90 (seconds), 15m, 2h or 1:30:00, or none",
      requested));
}

}  // namespace figlearn
