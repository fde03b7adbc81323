#include "model/series/memory.hpp"

#include <fmt/format.h>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "model/series/clock.hpp"

namespace figlearn {

RowOrder order_named(std::string_view name) {
  if (name == "auto") return RowOrder::automatic;
  if (name == "time") return RowOrder::time;
  if (name == "none") return RowOrder::none;
  throw InputError(fmt::format("the order is auto, time or none, not \"{}\"", name));
}

std::string series::describe_memory(const Memory& memory) {
  const double step = memory.step_seconds;
  std::string text = "looks back " + counted(memory.dynamics.order(), "row");
  if (step > 0) text += ", " + duration_text(step) + " apart";
  std::vector<std::string> periods;
  for (const Cycle& cycle : memory.cycles)
    periods.push_back(step > 0 ? duration_text(cycle.period * step)
                               : fmt::format("{:.4g} rows", cycle.period));
  if (periods.empty()) return text;
  return fmt::format("{}, with {} of {}", text, periods.size() == 1 ? "a cycle" : "cycles", join(periods));
}

}  // namespace figlearn
