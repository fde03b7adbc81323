#include "learn/auto/findings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "graph/pairs.hpp"
#include "learn/auto/evidence.hpp"

namespace figlearn::automatic {
namespace {

constexpr std::size_t most_named_cells = 3;
constexpr double sure_log_odds = 5;
constexpr double heavy_tail_degrees = 15;  // With more, the weights are too mild to mention.

double to_two_digits(double value) {
  const double unit = std::pow(10, std::max(0.0, std::floor(std::log10(value)) - 1));
  return unit * std::round(value / unit);
}

std::string about_autocorrelation(const Examination& examination, Index rows) {
  std::string text = "Rows follow one another";
  if (examination.independent_rows < 0.9 * rows)
    text +=
        fmt::format(" (about {:.0f} independent of {})", to_two_digits(examination.independent_rows), rows);
  const Index span = examination.main_view().best().span;
  if (span == 0) return text + ".";
  return text + (span == 1 ? "; the graph was read from their changes from row to row."
                           : fmt::format("; the graph was read from their changes over {} rows.", span));
}

std::vector<std::string> about_outliers(std::vector<Outlier> cells, const Problem& problem,
                                        const Indices& kept) {
  std::ranges::stable_sort(cells, std::greater<>(), &Outlier::deviations);
  std::vector<std::string> lines;
  for (const Outlier& cell : std::span(cells).first(std::min(cells.size(), most_named_cells))) {
    const Index node = kept[cell.node];
    lines.push_back(fmt::format("Row {} of {} is {:.0f} deviations out and was set aside.",
                                1 + (problem.row_places ? (*problem.row_places)[cell.row] : cell.row),
                                problem.names ? (*problem.names)[node] : fmt::format("node {}", node),
                                cell.deviations));
  }
  if (cells.size() > most_named_cells) {
    lines.back() += fmt::format(" So {} {}.", cells.size() == most_named_cells + 1 ? "was" : "were",
                                counted(cells.size() - most_named_cells, "milder cell"));
  }
  return lines;
}

}  // namespace

std::vector<std::string> findings_about_rows(const Examination& examination, const Problem& problem,
                                             const Indices& kept) {
  std::vector<std::string> lines = about_outliers(examination.outliers, problem, kept);
  if (examination.is_autocorrelated)
    lines.insert(lines.begin(), about_autocorrelation(examination, problem.rows->rows()));
  if (!examination.is_normal())
    lines.emplace_back(
        "Some columns are skewed or long-tailed, so their ranks were read as well as their values.");
  const Summary& summary = examination.main_view().best();
  if (summary.degrees_of_freedom.value_or(heavy_tail_degrees) < heavy_tail_degrees)
    lines.emplace_back("Some rows are far out as a whole, and were given less weight.");
  // Series that wander on their own seem to share factors, so those need evidence too.
  if (summary.deflation.factors > 0 && log_odds_without_drift(examination) > sure_log_odds) {
    lines.push_back(fmt::format("{} on most nodes at once, and {} taken out.",
                                counted(summary.deflation.factors, "hidden factor") +
                                    (summary.deflation.factors == 1 ? " acts" : " act"),
                                summary.deflation.factors == 1 ? "was" : "were"));
  }
  return lines;
}

std::vector<std::string> findings_about_edges(const EdgeDetails& details) {
  std::vector<std::string> lines;
  if (const Index negative = (details.strength.array() < 0).count() / 2; negative > 0) {
    lines.push_back(fmt::format("{} {} negative: one node falls as the other rises.",
                                counted(negative, "edge"), negative == 1 ? "is" : "are"));
  }
  if (const auto longest = static_cast<std::size_t>(details.lag.maxCoeff()); longest > 0) {
    const Index lagged = (pairs_of(details.lag + details.lag.transpose()) > 0).count();
    lines.push_back(fmt::format("{} {} at a lag, of {}{}.", counted(lagged, "edge"),
                                lagged == 1 ? "acts" : "act", longest > 1 && lagged > 1 ? "up to " : "",
                                counted(longest, "row")));
  }
  return lines;
}

}  // namespace figlearn::automatic
