// A network to first order in its weights. With J the derivative of the runs' lines in the weights, a step
// moves the weights by Jᵀs and so the lines by JJᵀs, where s holds the runs' sums of pulls. JJᵀ is the neural
// tangent kernel (Jacot, Gabriel and Hongler, 2018), and has only two rows a run.

#if defined(FIGLEARN_TANGENT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIGLEARN_TANGENT_INL
#undef FIGLEARN_TANGENT_INL
#else
#define FIGLEARN_TANGENT_INL
#endif

#include "learn/figlearn/tuned/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace figlearn::wasserstein::HWY_NAMESPACE {

/// A row for each unit that counts, and a column for each run of the last layer.
struct UnitsByRuns {
  std::size_t units = 0;
  HWY_ALIGN float rows[packed_units][most_tangent_runs];
};

/// Takes the live units of row_of(p) into column p, and pads the columns to whole vectors.
template <typename RowOf>
HWY_INLINE void gather_units(const LayerPieces& layer, std::size_t count, const RowOf& row_of,
                             UnitsByRuns& result) {
  const std::size_t units = result.units = layer.live_count;
  for (std::size_t k = 0; k < units; ++k) store(all(0), &result.rows[k][(count - 1) / lanes * lanes]);
  for (std::size_t p = 0; p < count; ++p) {
    const float* row = row_of(p);
    for (std::size_t k = 0; k < units; ++k) result.rows[k][p] = row[layer.live[k]];
  }
}

/// A weight's derivative is its unit's sensitivity times its input. So a layer adds the products of two runs'
/// sensitivities times those of their inputs' lines.
inline void add_layer_to_tangent(const UnitsByRuns& sensitivities, const UnitsByRuns& values,
                                 const UnitsByRuns& slopes, std::size_t count, float* tangent) {
  for (std::size_t p = 0; p < count; ++p, tangent += 2 * tangent_row) {
    for (std::size_t q = 0; q < count; q += lanes) {
      Vec shared = all(0);
      for (std::size_t k = 0; k < sensitivities.units; ++k)
        shared = hn::MulAdd(all(sensitivities.rows[k][p]), load(&sensitivities.rows[k][q]), shared);
      Vec sums[4] = {all(0), all(0), all(0), all(0)};
      for (std::size_t k = 0; k < values.units; ++k) {
        const Vec own[2] = {all(values.rows[k][p]), all(slopes.rows[k][p])};
        const Vec others[2] = {load(&values.rows[k][q]), load(&slopes.rows[k][q])};
        HWY_UNROLL(4)
        for (std::size_t part = 0; part < 4; ++part)
          sums[part] = hn::MulAdd(own[part / 2], others[part % 2], sums[part]);
      }
      HWY_UNROLL(4)
      for (std::size_t part = 0; part < 4; ++part) {
        float* entries = tangent + part * most_tangent_runs + q;
        store(hn::MulAdd(shared, sums[part], load(entries)), entries);
      }
    }
  }
}

HWY_INLINE void fill_unit(float value, float* row) {
  for (std::size_t q = 0; q < most_tangent_runs; q += lanes) store(all(value), row + q);
}

inline void find_tangent(Pieces& pieces) {
  const std::size_t count = pieces.layers.back().count;
  float* tangent = pieces.tangent.data();
  std::fill_n(tangent, 2 * count * tangent_row, 0.0F);
  UnitsByRuns sensitivities, values, slopes;
  // The output is one unit, of sensitivity 1.
  sensitivities.units = 1;
  fill_unit(1, sensitivities.rows[0]);
  for (std::size_t l = pieces.layers.size(); l-- > 0;) {
    const LayerPieces& layer = pieces.layers[l];
    const auto line = [&](std::size_t p) { return &layer.lines[2 * packed_units * layer.ancestors[p]]; };
    gather_units(layer, count, line, values);
    gather_units(
        layer, count, [&](std::size_t p) { return line(p) + packed_units; }, slopes);
    add_layer_to_tangent(sensitivities, values, slopes, count, tangent);
    gather_units(
        layer, count, [&](std::size_t p) { return &layer.sensitivities[p * packed_units]; }, sensitivities);
  }
  // The first layer's inputs are the constant and the eigenvalue.
  values.units = 2;
  for (std::size_t k = 0; k < 2; ++k) {
    fill_unit(k == 0 ? 1 : 0, values.rows[k]);
    fill_unit(k == 1 ? 1 : 0, slopes.rows[k]);
  }
  add_layer_to_tangent(sensitivities, values, slopes, count, tangent);
}

inline float move_lines(Pieces& pieces) {
  const std::size_t count = pieces.layers.back().count;
  const float* tangent = pieces.tangent.data();
  const float* sums = pieces.sums.data();
  float* moves = pieces.line_moves.data();
  for (std::size_t q = 0; q < count; q += lanes) {
    Vec parts[4] = {all(0), all(0), all(0), all(0)};
    for (std::size_t p = 0; p < count; ++p) {
      HWY_UNROLL(4)
      for (std::size_t part = 0; part < 4; ++part) {
        const Vec entries = load(tangent + (4 * p + part) * most_tangent_runs + q);
        parts[part] = hn::MulAdd(all(sums[2 * p + part / 2]), entries, parts[part]);
      }
    }
    store(hn::Add(parts[0], parts[2]), moves + q);
    store(hn::Add(parts[1], parts[3]), moves + most_tangent_runs + q);
  }
  float squares = 0;
  for (std::size_t p = 0; p < count; ++p) {
    const float value = moves[p];
    const float slope = moves[most_tangent_runs + p];
    pieces.lines[2 * p] = pieces.found_lines[2 * p] + value;
    pieces.lines[2 * p + 1] = pieces.found_lines[2 * p + 1] + slope;
    squares += sums[2 * p] * value + sums[2 * p + 1] * slope;
  }
  return squares;
}

}  // namespace figlearn::wasserstein::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
