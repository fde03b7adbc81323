#include "model/tuning.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "model/errors.hpp"
#include "model/masking.hpp"

namespace figlearn {
namespace {

constexpr std::array known_shares{0.1, 0.5, 0.9};

// The choice is made on a grid, so that rounding in the data cannot move it.
constexpr std::array blend_weights{0.0, 0.001, 0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 1.0};
constexpr std::array model_weights{1.0};
constexpr std::array noises{least_noise, 1e-6, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3,
                            0.01,        0.03, 0.1,  0.3,  1.0,  3.0,  10.0};

/// The errors of filling every fold's rows, at one known share.
class CrossValidation {
 public:
  CrossValidation(const std::vector<Fold>& folds, double known_share) : folds_(folds) {
    Random random(0);
    for (const Fold& fold : folds) masked_.push_back(mask_rows(fold.rows, known_share, folds.size(), random));
  }

  /// What the masks really give, which is less than was asked for where the rows have gaps.
  double known_share() const {
    double given = 0;
    double hidden = 0;
    for (const auto& of_fold : masked_) {
      for (const MaskedRows& rows : of_fold) {
        given += rows.given.size();
        hidden += rows.truth.size();
      }
    }
    return given / (given + hidden);
  }

  /// Both searches may ask for the same mixture, so the results are kept.
  struct Result {
    double squared_error = 0;
    std::optional<double> spread;
  };
  Result& result_of(const Mixture& mixture) {
    const auto [entry, is_new] = results_.try_emplace({mixture.model_weight, mixture.noise});
    if (!is_new) return entry->second;
    for_each_mask(mixture, [&sum = entry->second.squared_error](const Conditional&, const ArrayXX& errors) {
      sum += errors.isNaN().select(0, errors.square()).sum();
    });
    return entry->second;
  }

  double spread(const Mixture& mixture) const {
    std::vector<double> ratios;
    for_each_mask(mixture, [&](const Conditional& conditional, const ArrayXX& errors) {
      const ArrayXX own = errors.square().rowwise() / conditional.variances().transpose();
      std::ranges::remove_copy_if(values_of(own), std::back_inserter(ratios), is_gap);
    });
    const auto quantile = ratios.begin() + std::ssize(ratios) * 95 / 100;
    std::ranges::nth_element(ratios, quantile);
    return std::sqrt(*quantile) / interval_95;
  }

 private:
  template <typename Visit>
  void for_each_mask(const Mixture& mixture, Visit visit) const {
    for (std::size_t f = 0; f < folds_.size(); ++f) {
      Gaussian gaussian(mixed_covariance(folds_[f].model_covariance, folds_[f].sample_covariance, mixture));
      for (const MaskedRows& rows : masked_[f]) {
        const Conditional conditional(gaussian, rows.pattern);
        visit(conditional, conditional.means(rows.given) - rows.truth);
      }
    }
  }

  const std::vector<Fold>& folds_;
  std::vector<std::vector<MaskedRows>> masked_;
  std::map<std::pair<double, double>, Result> results_;
};

/// Walks downhill on the grid of weights and noises from its middle, or from the model alone. Diagonal steps
/// follow the valley in which the model stands in for the noise.
Mixture best_mixture(CrossValidation& validation, std::span<const double> weights, bool from_model,
                     const std::function<void()>& tick) {
  using Place = std::pair<std::size_t, std::size_t>;
  const auto mixture_at = [&](Place place) { return Mixture{weights[place.first], noises.at(place.second)}; };
  const auto error_at = [&](Place place) {
    tick();
    return validation.result_of(mixture_at(place)).squared_error;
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
  std::optional<double>& spread = validation.result_of(mixture).spread;
  if (!spread) spread = validation.spread(mixture);
  mixture.spread = *spread;
  return mixture;
}

}  // namespace

Matrix mixed_covariance(const Matrix& model, const Matrix& sample, const Mixture& mixture) {
  return with_ridge(mixture.model_weight * model + (1 - mixture.model_weight) * sample, mixture.noise);
}

std::vector<Tuning> tune(const std::vector<Fold>& folds, Monitor& monitor, bool model_fits) {
  std::vector<Tuning> tunings;
  const auto tick = [&] { monitor.step(static_cast<double>(tunings.size()) / known_shares.size()); };
  for (const double share : known_shares) {
    CrossValidation validation(folds, share);
    tunings.push_back({validation.known_share(), best_mixture(validation, blend_weights, model_fits, tick),
                       best_mixture(validation, model_weights, model_fits, tick)});
  }
  return tunings;
}

}  // namespace figlearn
