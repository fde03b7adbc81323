#include "model/memory_guard.hpp"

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

double bytes_of(double matrices, const Observations& table) {
  const auto columns = static_cast<double>(table.columns.size());
  return matrices * sizeof(double) * columns * columns;
}

}  // namespace

MemoryGuard::MemoryGuard(const Observations& table, const Cost& cost, double limit, StageMonitor& monitor)
    : table_(table), cost_(cost), limit_(limit), monitor_(monitor) {
  check_rows(0);
}

void MemoryGuard::check_rows(Index rows) const {
  if (!cost_.shortcut_bytes) return check_in_full();
  const double matrices = shortcut_matrices + copies_of_rows * rows / table_.columns.size();
  check(*cost_.shortcut_bytes + bytes_of(matrices, table_), " at the least");
}

void MemoryGuard::check_in_full() const {
  check(cost_.bytes + bytes_of(all_matrices, table_),
        cost_.shortcut_bytes ? ", since the shortcut for many nodes does not suit them" : "");
}

void MemoryGuard::start_over() {
  check_in_full();
  monitor_.start_over();
}

void MemoryGuard::check(double bytes, std::string_view occasion) const {
  if (bytes <= limit_) return;
  const std::size_t columns = table_.columns.size();
  // That many fit whichever way the method goes.
  const double in_full = std::max(bytes, cost_.bytes + bytes_of(all_matrices, table_));
  const auto fitting = static_cast<std::size_t>(columns * std::sqrt(limit_ / in_full));
  throw InputError(
      fmt::format("{}: {} columns need about {} of memory{}, and there are {}; about {} would fit{}",
                  table_.name, columns, format_bytes(bytes), occasion, format_bytes(limit_), fitting,
                  bytes < in_full ? ", and more if the shortcut for many nodes suits them" : ""));
}

}  // namespace figlearn
