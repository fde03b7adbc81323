#pragma once

#include <functional>

#include "learn/plus/sample.hpp"

namespace figlearn::plus {

// First guesses at the weights, scaled as for a prior with this mean and standard deviation.
// Derived: they are those of an unweighted graph with a fifth of the pairs.
inline constexpr double start_mean = 0.2;
inline constexpr double start_deviation = 0.4;

/// For a monotone filter: the off-diagonal of ±log S, shrunk by the share of it that is signal.
Array monotone_start(const Sample& sample, Trend trend);

/// For a filter with a peak, under which S tells |λ - peak| but not the side. It alternates between making
/// the weights sparse and giving S's eigenvectors the sides that those weights suggest, as Fienup (1982) does
/// for phases. At first they all lie on the side where the filter has the given trend.
Array peaked_start(const Sample& sample, Trend trend, const std::function<void()>& tick);

}  // namespace figlearn::plus
