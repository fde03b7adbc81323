#include "model/sparse/autoregression.hpp"

#include <algorithm>
#include <cmath>

namespace figlearn {
namespace {

// The state is the latest values, and T takes it one step on.

/// X becomes TX.
void step_states(const Vector& weights, auto&& states) {
  const Eigen::RowVectorXd next = weights.transpose().lazyProduct(states);
  for (Index i = states.rows() - 1; i > 0; --i) states.row(i) = states.row(i - 1);
  states.row(0) = next;
}

/// X becomes TᵀX.
void step_scores_back(const Vector& weights, auto&& scores) {
  const Eigen::RowVectorXd first = scores.row(0);
  const Index last = scores.rows() - 1;
  for (Index i = 0; i < last; ++i) scores.row(i) = scores.row(i + 1) + weights[i] * first;
  scores.row(last) = weights[last] * first;
}

}  // namespace

Array burg_partials(Array values, Index patience) {
  constexpr double fewest_pairs = 16;
  constexpr double least_left = 1e-8;  // of the variance. The rest would be rounding.
  Array partials = Array::Zero(longest_look_back);
  // The errors of predictions from earlier values, and from later ones.
  Array& forward = values;
  Array backward = values;
  Index order = 1;
  double cost = 0;
  double least_cost = 0;
  double left = 1;
  for (Index lag = 1; lag <= std::min(longest_look_back, order + patience) && left > least_left; ++lag) {
    double products = 0;
    double squares = 0;
    double pairs = 0;
    for (Index t = lag; t < forward.size(); ++t) {
      if (std::isunordered(forward[t], backward[t - lag])) continue;
      products += 2 * forward[t] * backward[t - lag];
      squares += forward[t] * forward[t] + backward[t - lag] * backward[t - lag];
      ++pairs;
    }
    if (pairs < fewest_pairs || squares == 0) break;
    const double partial = partials[lag - 1] = std::clamp(products / squares, -0.9999, 0.9999);
    for (Index t = lag; t < forward.size(); ++t) {
      const double error = forward[t];
      forward[t] -= partial * backward[t - lag];
      backward[t - lag] -= partial * error;
    }
    left *= 1 - partial * partial;
    if (lag > 1) cost += pairs * std::log1p(-partial * partial) + std::log(pairs);
    if (cost < least_cost) {
      least_cost = cost;
      order = lag;
    }
  }
  partials.tail(longest_look_back - order) = 0;
  return partials;
}

// Levinson's recursion.
UnitAutoregression::UnitAutoregression(double first, const Array& later) {
  Index order = later.size() + 1;
  while (order > 1 && later[order - 2] == 0) --order;
  weights_.resize(order);
  correlations_ = Vector::Ones(order + 1);
  for (Index m = 0; m < order; ++m) {
    const double partial = m == 0 ? first : later[m - 1];
    const Vector reversed = weights_.head(m).reverse();
    correlations_[m + 1] = reversed.dot(correlations_.segment(1, m)) + partial * innovation_variance_;
    weights_.head(m) -= partial * reversed;
    weights_[m] = partial;
    innovation_variance_ *= 1 - partial * partial;
  }
}

Array UnitAutoregression::correlations(Index count) const {
  const Vector reversed = weights_.reverse();
  Vector result(count);
  for (Index lag = 0; lag < count; ++lag) {
    const double value =
        lag <= order() ? correlations_[lag] : reversed.dot(result.segment(lag - order(), order()));
    result[lag] = std::abs(value) < 1e-30 ? 0 : std::clamp(value, -1.0, 1.0);  // Subnormals are slow.
  }
  return result;
}

// A Kalman filter, and a smoother that leaves each row's own observation out (de Jong, 1989).
NormalBeliefs UnitAutoregression::from_other_rows(const NormalBeliefs& seen, const Array& times) const {
  constexpr double longest_pause = 512;  // Budget. Nothing is carried over a longer one.
  constexpr double least_innovation = 1e-9;
  const Index rows = times.size();
  const Index p = order();
  const auto starts_anew = [&](Index t) { return t == 0 || times[t] - times[t - 1] > longest_pause; };
  const auto steps_to = [&](Index t) { return std::lround(times[t] - times[t - 1]); };
  // For each row: the prediction, its covariances with the state, and its error over the error's variance.
  Array predictions(rows);
  Matrix covariances(rows, p);
  Array surprises(rows);
  Array shares_left(rows);
  Vector state(p);
  Matrix covariance(p, p);
  for (Index t = 0; t < rows; ++t) {
    if (starts_anew(t)) {
      state.setZero();
      for (Index a = 0; a < p; ++a) {
        for (Index b = 0; b < p; ++b) covariance(a, b) = correlations_[std::abs(a - b)];
      }
    }
    for (Index step = starts_anew(t) ? 0 : steps_to(t); step > 0; --step) {
      step_states(weights_, state);
      step_states(weights_, covariance);
      step_states(weights_, covariance.transpose());
      covariance(0, 0) += innovation_variance_;
    }
    const Vector with_value = covariance.row(0);
    predictions[t] = state[0];
    covariances.row(t) = with_value;
    shares_left[t] = 1 / (1 + seen.precisions[t] * with_value[0]);
    surprises[t] = shares_left[t] * (seen.pulls[t] - seen.precisions[t] * state[0]);
    state += surprises[t] * with_value;
    covariance -= seen.precisions[t] * shares_left[t] * with_value.lazyProduct(with_value.transpose());
  }

  NormalBeliefs result{Array::Ones(rows), Array::Zero(rows)};
  // What the later rows say of the state.
  Vector score = Vector::Zero(p);
  Matrix information = Matrix::Zero(p, p);
  for (Index t = rows - 1; t >= 0; --t) {
    const Vector with_value = covariances.row(t);
    const Vector informed = information.lazyProduct(with_value);
    const double explained = std::max(with_value.dot(informed), 0.0);
    const double shift = with_value.dot(score);
    const double gain = seen.precisions[t] * shares_left[t];
    const double mean = predictions[t] + with_value[0] * surprises[t] + shares_left[t] * shift;
    const double precision =
        (1 + gain * explained) / std::max(with_value[0] - shares_left[t] * explained, least_innovation);
    const double pull = precision * mean + gain * shift - surprises[t];
    if (std::isfinite(pull) && precision > 0) {
      result.precisions[t] = precision;
      result.pulls[t] = pull;
    }
    score[0] += surprises[t] - gain * shift;
    information.row(0) -= gain * informed.transpose();
    information.col(0) -= gain * informed;
    information(0, 0) += gain * (1 + gain * explained);
    if (starts_anew(t)) {
      score.setZero();
      information.setZero();
      continue;
    }
    for (Index step = steps_to(t); step > 0; --step) {
      step_scores_back(weights_, score);
      step_scores_back(weights_, information);
      step_scores_back(weights_, information.transpose());
    }
  }
  return result;
}

}  // namespace figlearn
