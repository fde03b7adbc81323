#include "model/tuning.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace figlearn {
namespace {

// The choice is made on a grid, so that rounding in the data cannot move it.
constexpr std::array blend_weights{0.0, 0.001, 0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 1.0};
constexpr std::array model_weights{1.0};
constexpr std::array noises{least_noise, 1e-6, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3,
                            0.01,        0.03, 0.1,  0.3,  1.0,  3.0,  10.0};

constexpr double usual_tries = 20;  // The scale on which the progress shown nears 1.

/// Walks downhill on the grid of weights and noises from its middle, or from the model alone. Diagonal steps
/// follow the valley in which the model stands in for the noise.
Mixture best_mixture(CrossValidation& validation, std::size_t share, std::span<const double> weights,
                     bool from_model, const std::function<void()>& tick) {
  using Place = std::pair<std::size_t, std::size_t>;
  const auto mixture_at = [&](Place place) { return Mixture{weights[place.first], noises.at(place.second)}; };
  const auto error_at = [&](Place place) {
    tick();
    return validation.squared_error(share, mixture_at(place));
  };
  constexpr std::array<std::pair<int, int>, 6> steps{{{0, -1}, {-1, 0}, {0, 1}, {1, 0}, {1, -1}, {-1, 1}}};
  Place best = from_model ? Place{weights.size() - 1, noises.size() / 3}
                          : Place{weights.size() / 3, noises.size() / 2};
  for (bool moved = true; moved;) {
    moved = false;
    for (const auto& [across, up] : steps) {
      for (;;) {
        // A step off the grid's low end wraps round to a huge index.
        const Place next{best.first + static_cast<std::size_t>(across),
                         best.second + static_cast<std::size_t>(up)};
        if (next.first >= weights.size() || next.second >= noises.size()) break;
        if (!(error_at(next) < (1 - 1e-4) * error_at(best))) break;
        best = next;
        moved = true;
      }
    }
  }
  Mixture mixture = mixture_at(best);
  mixture.spread = validation.spread(share, mixture);
  return mixture;
}

}  // namespace

std::vector<Tuning> tune(const std::vector<Fold>& folds, Monitor& monitor, bool model_fits) {
  std::vector<Tuning> tunings;
  // On fewer nodes the masks are cheap, and many draws of them matter more. Budget.
  constexpr Index fewest_nested_nodes = 400;
  const bool is_nested = folds.front().rows.cols() >= fewest_nested_nodes &&
                         std::ranges::none_of(folds, [](const Fold& fold) { return fold.rows.hasNaN(); });
  CrossValidation validation(folds, is_nested);
  for (std::size_t share = 0; share < known_shares.size(); ++share) {
    // Nested masks try a mixture on all the shares at once, so the first takes most of the time.
    const auto done = [=](double shares) {
      return std::pow(shares / known_shares.size(), is_nested ? 0.25 : 1);
    };
    Portion portion(monitor, done(share), done(share + 1));
    const std::function<void()> tick = [&portion, tries = 0.0]() mutable {
      portion.step(-std::expm1(-++tries / usual_tries));
    };
    tunings.push_back({validation.known_share(share),
                       best_mixture(validation, share, blend_weights, model_fits, tick),
                       best_mixture(validation, share, model_weights, model_fits, tick)});
  }
  return tunings;
}

}  // namespace figlearn
