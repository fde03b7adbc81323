#include "model/memory_budget.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/errors.hpp"
#include "base/limits.hpp"

namespace figlearn {
namespace {

// Beside what the method needs. Measured, at 1,000 to 5,000 nodes.
constexpr double all_matrices = 26;      // the sample of rows twice, the model, and five folds' covariances
constexpr double shortcut_matrices = 5;  // the rest of the model, and one fold's covariances
constexpr double copies_of_rows = 4;

}  // namespace

MemoryBudget::MemoryBudget(const Observations& table, const Cost& cost, double limit)
    : table_(table.name), columns_(table.columns.size()), cost_(cost), limit_(limit) {
  if (columns_ > max_nodes)
    throw InputError(fmt::format("{}: {} columns, and the limit is {}", table_, columns_, max_nodes));
  check_rows(0);
}

void MemoryBudget::check_rows(Index rows) const {
  if (!cost_.shortcut_bytes) return check_in_full();
  const double matrices = shortcut_matrices + copies_of_rows * rows / columns_;
  check(*cost_.shortcut_bytes + bytes_of(matrices), " at the least");
}

void MemoryBudget::check_in_full() const {
  check(cost_.bytes + bytes_of(all_matrices),
        cost_.shortcut_bytes ? ", since the shortcut for many nodes does not suit them" : "");
}

void MemoryBudget::check(double bytes, std::string_view occasion) const {
  if (bytes <= limit_) return;
  // That many fit whichever way the method goes.
  const double in_full = std::max(bytes, cost_.bytes + bytes_of(all_matrices));
  const auto fitting = static_cast<std::size_t>(columns_ * std::sqrt(limit_ / in_full));
  throw InputError(
      fmt::format("{}: {} columns need about {} of memory{}, and there are {}; about {} would fit{}", table_,
                  columns_, format_bytes(bytes), occasion, format_bytes(limit_), fitting,
                  bytes < in_full ? ", and more if the shortcut for many nodes suits them" : ""));
}

}  // namespace figlearn
