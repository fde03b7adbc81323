#include "learn/figlearn/guard.hpp"

#include <algorithm>
#include <numeric>

namespace figlearn::wasserstein {
namespace {

// The paper's trials have at most 70 nodes, and gains up to 1.2. With greater gains, ringing can grow until
// every ReLU is off, through steps of which none is a blow-up.
constexpr std::size_t most_lenient_nodes = 100;
constexpr double largest_lenient_gain = 2;

constexpr std::size_t calm_stretch = 100;
/// A step that fails even at this rate fails for another reason.
constexpr double least_rate = 1e-30;

// The rises of the misfit that are a blow-up and mere rounding, as shares of the power.
constexpr double blow_up = 0.25;
constexpr double rounding = 1e-6;
/// The rise that is an overshoot, as a share of the loss.
constexpr double overshoot = 0.01;

// A step can overshoot so far that h is 0 and the softplus passes no gradient again, and still lower the
// misfit. These are the shares of the total gain that a step has to leave.
constexpr double lenient_remainder = 0.1;
constexpr double strict_remainder = 0.5;

}  // namespace

RateGuard::RateGuard(const Settings& settings, std::size_t nodes)
    : enabled_(settings.guard != Guard::off),
      strict_(settings.guard == Guard::strict || nodes > most_lenient_nodes),
      asked_rate_(settings.filter_rate),
      rate_(asked_rate_),
      lowest_rate_(asked_rate_) {}

void RateGuard::begin_iteration(const Projection& projection, double graph_loss) {
  power_ = projection.wanted.square().sum();
  graph_loss_ = graph_loss;
  strict_ = strict_ || projection.wanted.maxCoeff() > largest_lenient_gain;
  if (++calm_iterations_ % calm_stretch == 0) rate_ = std::min(2 * rate_, asked_rate_);
}

bool RateGuard::accepts(const FilterState& before, const FilterState& after) {
  if (!enabled_ || rate_ < least_rate) return true;
  const double rise =
      strict_ ? overshoot * (before.misfit + graph_loss_) + rounding * power_ : blow_up * power_;
  const double remainder = strict_ ? strict_remainder : lenient_remainder;
  // A NaN fails both.
  if (after.misfit <= before.misfit + rise && after.total_gain >= remainder * before.total_gain) return true;
  strict_ = true;
  calm_iterations_ = 0;
  rate_ /= 2;
  lowest_rate_ = std::min(lowest_rate_, rate_);
  return false;
}

}  // namespace figlearn::wasserstein
