#pragma once

#include <array>
#include <chrono>
#include <cstddef>

namespace figlearn::wasserstein {

enum class Phase { setup, exact_solves, turns, projection, network, gradient, adam, count };

/// Where a fit's time goes. It reads the clock only if it was made to.
class Profile {
 public:
  explicit Profile(bool timed = false) : timed_(timed) {}

  /// Charges the time since the last call to this phase.
  void finish(Phase phase) {
    const auto index = static_cast<std::size_t>(phase);
    ++counts_[index];
    if (!timed_) return;
    const Clock::time_point now = Clock::now();
    seconds_[index] += std::chrono::duration<double>(now - last_).count();
    last_ = now;
  }

  /// In products of two full matrices of the graph's size.
  void add_products(double count) { products_ += count; }

  double products() const { return products_; }
  double seconds(Phase phase) const { return seconds_[static_cast<std::size_t>(phase)]; }
  std::size_t count(Phase phase) const { return counts_[static_cast<std::size_t>(phase)]; }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr auto phases = static_cast<std::size_t>(Phase::count);

  bool timed_;
  Clock::time_point last_ = Clock::now();
  std::array<double, phases> seconds_{};
  std::array<std::size_t, phases> counts_{};
  double products_ = 0;
};

}  // namespace figlearn::wasserstein
