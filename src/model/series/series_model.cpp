#include "model/series/series_model.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "table/clock.hpp"

namespace figlearn::series {

Matrix SeriesModel::cycles_at(const Array& times, const Array& phases) const {
  Matrix sum = Matrix::Zero(times.size(), dynamics.nodes());
  for (Index c = 0; c < std::ssize(cycles); ++c)
    sum += cycles[c].at(times + (phases.size() > 0 ? phases[c] : 0));
  return sum;
}

std::string describe(const SeriesModel& model) {
  const double step = model.step_seconds;
  std::string text = "looks back " + counted(model.dynamics.order(), "row");
  if (step > 0) text += ", " + duration_text(step) + " apart";
  std::vector<std::string> periods;
  for (const Cycle& cycle : model.cycles)
    periods.push_back(step > 0 ? duration_text(cycle.period * step)
                               : fmt::format("{:.4g} rows", cycle.period));
  if (periods.empty()) return text;
  return fmt::format("{}, with {} of {}", text, periods.size() == 1 ? "a cycle" : "cycles", join(periods));
}

}  // namespace figlearn::series
