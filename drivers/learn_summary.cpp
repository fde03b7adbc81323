#include "learn_summary.hpp"

#include <fmt/format.h>

#include "base/text.hpp"

namespace figlearn {

void print_facts(std::FILE* stream, const Facts& facts, const std::vector<std::string>& warnings) {
  for (const auto& [heading, text] : facts) fmt::print(stream, "{:<10}{}\n", heading, printable(text));
  std::fflush(stream);
  for (const std::string& warning : warnings) fmt::print(stderr, "warning: {}\n", printable(warning));
}

void print_errors(const std::vector<EstimatorError>& errors) {
  constexpr std::string_view line = "{:<11}{:>10}{:<14}{}\n";
  fmt::print("{:<11}{:<24}{}\n", "estimator", "mean squared error", "within 95% interval");
  for (const EstimatorError& error : errors) {
    const std::string deviation = is_gap(error.deviation) ? "" : fmt::format(" ± {:#.3g}", error.deviation);
    const std::string coverage = is_gap(error.coverage) ? "-" : fmt::format("{:.1f}%", 100 * error.coverage);
    fmt::print(line, error.estimator, fmt::format("{:#.4g}", error.mean), deviation, coverage);
  }
}

}  // namespace figlearn
