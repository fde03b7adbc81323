// Passes over all pairs i > j of nodes or of eigenvalues. Each walks down a strip of columns, one vector
// wide.

#if defined(FIGLEARN_PAIRS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIGLEARN_PAIRS_INL
#undef FIGLEARN_PAIRS_INL
#else
#define FIGLEARN_PAIRS_INL
#endif

#include <numbers>

#include "learn/figlearn/tuned/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace figlearn::wasserstein::HWY_NAMESPACE {

inline constexpr std::size_t strips = panel_width / lanes;

/// Zero on and above the diagonal.
HWY_INLINE Vec below_diagonal(std::size_t row, std::size_t column, Vec values) {
  return row >= column + lanes ? values : hn::IfThenElseZero(before(column, row), values);
}

inline float squares_below(const PanelMatrix& matrix, std::size_t panel) {
  const std::size_t top = panel * panel_width;
  const std::size_t size = matrix.size();
  const float* entries = matrix.at(0, top);
  Vec squares[strips];
  for (Vec& strip : squares) strip = all(0);
  for (std::size_t row = top; row < size; ++row) {
    HWY_UNROLL(4)
    for (std::size_t strip = 0; strip < strips; ++strip) {
      const std::size_t at = strip * lanes;
      const Vec entry = below_diagonal(row, top + at, load(entries + row * panel_width + at));
      squares[strip] = hn::MulAdd(entry, entry, squares[strip]);
    }
  }
  for (std::size_t strip = 1; strip < strips; ++strip) squares[0] = hn::Add(squares[0], squares[strip]);
  return sum(squares[0]);
}

inline float turn(const Turn& job, std::size_t panel) {
  const std::size_t top = panel * panel_width;
  const std::size_t size = job.laplacian.size();
  const float* eigenvalues = job.eigenvalues;
  const Vec damping = all(job.damping);
  Vec squares = all(0);
  for (std::size_t column = top; column < top + panel_width; column += lanes) {
    const float* couplings = job.laplacian.at(0, column);
    float* angles = job.angles.at(0, column);
    const Vec own = load(eigenvalues + column);
    for (std::size_t row = top; row < size; ++row) {
      const Vec coupling = below_diagonal(row, column, load(couplings + row * panel_width));
      const Vec gap = hn::Sub(own, all(eigenvalues[row]));
      const Vec twice = hn::Add(coupling, coupling);
      const Vec angle =
          hn::Div(hn::Mul(coupling, gap), hn::MulAdd(gap, gap, hn::MulAdd(twice, twice, damping)));
      store(angle, angles + row * panel_width);
      const Vec left = hn::NegMulAdd(angle, gap, coupling);
      squares = hn::MulAdd(left, left, squares);
    }
  }
  return sum(squares);
}

inline float weigh(const Weighing& job, std::size_t panel) {
  const std::size_t top = panel * panel_width;
  const std::size_t size = job.laplacian.size();
  const float* eigenvalues = job.eigenvalues;
  const float* gains = job.gains;
  const float* slopes = job.slopes;
  const Vec equal_gap = all(job.equal_gap);
  Vec squares = all(0);
  for (std::size_t column = top; column < top + panel_width; column += lanes) {
    const float* couplings = job.laplacian.at(0, column);
    const float* target = job.target.at(0, column);
    float* gradient = job.gradient.at(0, column);
    const Vec eigenvalue = load(eigenvalues + column);
    const Vec gain = load(gains + column);
    const Vec slope = load(slopes + column);
    for (std::size_t row = top; row < size; ++row) {
      const std::size_t at = row * panel_width;
      const Vec gap = hn::Sub(eigenvalue, all(eigenvalues[row]));
      const Mask equal = hn::Lt(hn::Abs(gap), equal_gap);
      const Vec rise =
          hn::IfThenElse(equal, hn::Add(slope, all(slopes[row])), hn::Sub(gain, all(gains[row])));
      const Vec difference = hn::Div(rise, hn::IfThenElse(equal, all(2), gap));
      const Vec residual =
          below_diagonal(row, column, hn::MulSub(difference, load(couplings + at), load(target + at)));
      store(hn::Mul(hn::Add(difference, difference), residual), gradient + at);
      squares = hn::MulAdd(residual, residual, squares);
    }
  }
  return sum(squares);
}

/// Adam's step on the logits of one strip.
HWY_INLINE void step_logits(const GraphStep& job, std::size_t column) {
  const std::size_t size = job.logits.size();
  const float* diagonal = job.gradient_diagonal;
  const float* gradient = job.gradient.at(0, column);
  const float* laplacian = job.laplacian.at(0, column);
  float* logits = job.logits.at(0, column);
  float* means = job.mean.at(0, column);
  float* mean_squares = job.mean_square.at(0, column);
  const Vec own = load(diagonal + column);
  const Vec fresh1 = all(job.fresh1);
  const Vec fresh2 = all(job.fresh2);
  const Vec rate = all(job.rate);
  const Vec epsilon = all(job.epsilon);
  for (std::size_t row = column; row < size; ++row) {
    const std::size_t at = row * panel_width;
    const Vec in_weight = hn::NegMulAdd(all(2), load(gradient + at), hn::Add(own, all(diagonal[row])));
    const Vec weight = hn::Neg(load(laplacian + at));
    const Vec in_logit =
        below_diagonal(row, column, hn::Mul(in_weight, hn::Mul(weight, hn::Sub(all(1), weight))));
    Vec mean = load(means + at);
    Vec mean_square = load(mean_squares + at);
    mean = hn::MulAdd(fresh1, hn::Sub(in_logit, mean), mean);
    mean_square = hn::MulAdd(fresh2, hn::MulSub(in_logit, in_logit, mean_square), mean_square);
    store(mean, means + at);
    store(mean_square, mean_squares + at);
    store(hn::NegMulAdd(rate, hn::Div(mean, hn::Add(hn::Sqrt(mean_square), epsilon)), load(logits + at)),
          logits + at);
  }
}

/// In half the operations that Highway's Exp would take: e⁻ˣ = 2ᵏ 2ᶠ, for a whole k and |f| ≤ 1/2.
HWY_INLINE Vec sigmoid(Vec x) {
  constexpr float largest_exponent = 80;
  // Adding this rounds to a whole number, and leaves that in the last bits with an exponent's bias.
  constexpr float rounder = 0x1.8p23F + 127;
  // A least-squares fit of 2ᶠ, with a relative error of 1e-7.
  constexpr float terms[] = {0.00132186725F, 0.00967169794F, 0.0555089295F, 0.24022238F, 0.693146856F, 1};
  const Vec bounded = hn::Min(hn::Max(x, all(-largest_exponent)), all(largest_exponent));
  const Vec exponent = hn::Mul(bounded, all(-std::numbers::log2e_v<float>));
  const Vec rounded = hn::Add(exponent, all(rounder));
  const Vec fraction = hn::Sub(exponent, hn::Sub(rounded, all(rounder)));
  Vec power = all(terms[0]);
  HWY_UNROLL(5)
  for (std::size_t k = 1; k < std::size(terms); ++k) power = hn::MulAdd(power, fraction, all(terms[k]));
  const Vec scale = hn::BitCast(tag, hn::ShiftLeft<23>(hn::BitCast(hn::RebindToUnsigned<Tag>(), rounded)));
  return hn::Div(all(1), hn::MulAdd(power, scale, all(1)));
}

/// Writes minus the weights of one strip.
HWY_INLINE void set_weights(const GraphStep& job, std::size_t column) {
  const std::size_t size = job.logits.size();
  const float* logits = job.logits.at(0, column);
  float* laplacian = job.next_laplacian.at(0, column);
  for (std::size_t row = column; row < size; ++row) {
    const std::size_t at = row * panel_width;
    store(hn::Neg(below_diagonal(row, column, sigmoid(load(logits + at)))), laplacian + at);
  }
}

/// Writes what the weights of one panel add to each node's degree.
HWY_INLINE void sum_weights(const PanelMatrix& laplacian, std::size_t top, float* degrees) {
  const std::size_t size = laplacian.size();
  const float* entries = laplacian.at(0, top);
  Vec column_sums[strips];
  for (Vec& strip : column_sums) strip = all(0);
  for (std::size_t row = top; row < size; ++row) {
    Vec row_sum = all(0);
    HWY_UNROLL(4)
    for (std::size_t strip = 0; strip < strips; ++strip) {
      const Vec entry = load(entries + row * panel_width + strip * lanes);
      column_sums[strip] = hn::Sub(column_sums[strip], entry);
      row_sum = hn::Sub(row_sum, entry);
    }
    degrees[row] = sum(row_sum);
  }
  for (std::size_t strip = 0; strip < strips; ++strip) {
    float* own = degrees + top + strip * lanes;
    store(hn::Add(load(own), column_sums[strip]), own);
  }
}

inline void step_graph(const GraphStep& job, std::size_t panel) {
  const std::size_t top = panel * panel_width;
  const std::size_t padded = job.logits.padded_size();
  float* degrees = job.degree_shares + panel * padded;
  for (std::size_t node = top; node < padded; node += lanes) store(all(0), degrees + node);
  // Two loops over a strip that stays in the cache: one long chain of roots and quotients would stall.
  for (std::size_t column = top; column < top + panel_width; column += lanes) {
    step_logits(job, column);
    set_weights(job, column);
  }
  sum_weights(job.next_laplacian, top, degrees);
}

}  // namespace figlearn::wasserstein::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
