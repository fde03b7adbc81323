#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/parameters.hpp"
#include "learn/method.hpp"
#include "linalg/adam.hpp"

namespace figlearn::wasserstein {

enum class Guard { automatic, strict, off };

/// The defaults are the constants that produced Table 1 of Minder et al. (2020).
struct Settings {
  std::size_t iterations = 3000;
  double rank_cut = 1.19e-4;
  std::uint32_t start_seed = 23;
  bool tuned = true;
  double reuse_tolerance = 0.005;
  double stop_tolerance = 0;
  std::size_t stop_window = 100;

  std::size_t layers = 6;
  std::size_t width = 30;
  std::size_t filter_steps = 3;
  double filter_rate = 1e-3;
  Guard guard = Guard::automatic;

  AdamSettings adam{};
  double start_range = 0.5;
  double equal_gap = 1e-4;
  double threshold = 0.5;
  double stop_changes = 0;
  std::size_t exact_every = 100;
  double tracking_tolerance = 0.01;

  bool refit = false;
  bool fit_gain = false;
};

/// The options that mean something to a learner that is told this much.
std::vector<Option> options_for(Told told);

Settings settings_from(const Parameters& parameters, Told told);

}  // namespace figlearn::wasserstein
