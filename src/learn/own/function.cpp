#include "base/text.hpp"
#include "host/output.hpp"
#include "learn/own/methods.hpp"

namespace figlearn {
namespace {

Estimate estimate_of_function(host::Returned& returned, Index n) {
  const Matrix weights = returned.take_graph("weights", n);
  Estimate estimate = estimate_from(weights, returned.values.contains("adjacency")
                                                 ? std::optional(returned.take_graph("adjacency", n))
                                                 : std::nullopt);
  estimate.seconds = returned.seconds;
  estimate.peak_memory = returned.peak_memory;
  if (returned.values.contains("expected_precision")) {
    const double* share = std::get_if<double>(&returned.values.at("expected_precision"));
    if (share == nullptr || *share < 0 || *share > 1)
      throw std::runtime_error(
          "the function returned an expected_precision that is not a number from 0 to 1");
    estimate.expected_precision = *share;
  }
  if (!returned.values.contains("warnings")) return estimate;
  const std::string* lines = std::get_if<std::string>(&returned.values.at("warnings"));
  if (lines == nullptr) throw std::runtime_error("the function returned warnings that are not text");
  for (const std::string& line : split(*lines, '\n')) {
    if (!line.empty()) estimate.warnings.push_back(host::as_plain_line(line));
  }
  return estimate;
}

}  // namespace

Method function_method() {
  return {.name = "function",
          .help = "a function in Python or R; every further key is an option for it",
          .options = {text_option("function", {}, "its file and its name, such as \"mine.py:fit\"")},
          .fit =
              [](const Problem& problem, const Parameters&, Monitor&) {
                const Index n = problem.rows->cols();
                Estimate estimate;
                host::call_function(
                    *problem.setting, {method_role, problem.rows, {}, n * n},
                    [&](host::Returned& returned) { estimate = estimate_of_function(returned, n); });
                return estimate;
              },
          // Nothing is known of it.
          .cost =
              [](std::size_t n, const Parameters&) {
                return Cost{0.1 + 1e-7 * n * n * n, 100.0 * n * n};
              },
          .reads = Reads::table};
}

}  // namespace figlearn
