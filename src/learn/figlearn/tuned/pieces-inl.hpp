// A ReLU network of one variable, by its linear pieces. A unit is affine between two eigenvalues that agree
// on every switch before it, so if they agree on its switch too, all eigenvalues between them do. A run of
// any length thus costs two rows forward and one backward, with no approximation.

#if defined(FIGLEARN_PIECES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FIGLEARN_PIECES_INL
#undef FIGLEARN_PIECES_INL
#else
#define FIGLEARN_PIECES_INL
#endif

#include "learn/figlearn/tuned/layers-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace figlearn::wasserstein::HWY_NAMESPACE {

HWY_INLINE Mask switched_on(const float* line, std::size_t unit, float eigenvalue) {
  return hn::Gt(hn::MulAdd(load(line + packed_units + unit), all(eigenvalue), load(line + unit)), all(0));
}

HWY_INLINE bool same_switches(const float* line, float one, float other) {
  Mask differs = hn::FirstN(tag, 0);
  for (std::size_t unit = 0; unit < packed_units; unit += lanes) {
    differs = hn::Or(differs, hn::Xor(switched_on(line, unit, one), switched_on(line, unit, other)));
  }
  return hn::AllFalse(tag, differs);
}

/// The last eigenvalue up to `last` that has the switches of `first`.
HWY_INLINE std::uint32_t end_of_run(const float* line, const float* eigenvalues, std::uint32_t first,
                                    std::uint32_t last) {
  const float start = eigenvalues[first];
  if (same_switches(line, start, eigenvalues[last])) return last;
  while (last - first > 1) {
    const std::uint32_t middle = (first + last) / 2;
    (same_switches(line, start, eigenvalues[middle]) ? first : last) = middle;
  }
  return first;
}

/// 1 at the constant unit, and else 0.
HWY_INLINE Vec constant_one(std::size_t unit) {
  return hn::IfThenZeroElse(before(unit, constant_unit), all(1));
}

/// Applies the ReLU to the `lines` of the runs that come in, and cuts a run wherever a switch changes.
inline void rectify(const float* lines, const Run* runs, std::size_t count, const float* eigenvalues,
                    LayerPieces& layer) {
  Vec ever_on[packed_units / lanes];
  for (std::size_t unit = 0; unit < packed_units; unit += lanes) ever_on[unit / lanes] = constant_one(unit);
  float* output = layer.lines.data();
  float* switches = layer.switches.data();
  Run* next = layer.runs.data();
  for (std::uint32_t parent = 0; parent < count; ++parent, lines += 2 * packed_units) {
    const Run whole = runs[parent];
    for (std::uint32_t first = whole.first; first <= whole.last;) {
      const std::uint32_t last = end_of_run(lines, eigenvalues, first, whole.last);
      for (std::size_t unit = 0; unit < packed_units; unit += lanes) {
        const Mask on = switched_on(lines, unit, eigenvalues[first]);
        const Vec factor = hn::IfThenElseZero(on, all(1));
        store(hn::IfThenElse(on, load(lines + unit), constant_one(unit)), output + unit);
        store(hn::IfThenElseZero(on, load(lines + packed_units + unit)), output + packed_units + unit);
        store(factor, switches + unit);
        ever_on[unit / lanes] = hn::Or(ever_on[unit / lanes], factor);
      }
      *next++ = {first, last, parent};
      output += 2 * packed_units;
      switches += packed_units;
      first = last + 1;
    }
  }
  layer.count = static_cast<std::size_t>(next - layer.runs.data());

  const hn::RebindToSigned<Tag> indices;
  std::size_t live = 0;
  for (std::size_t unit = 0; unit < packed_units; unit += lanes) {
    const auto on = hn::RebindMask(indices, hn::Gt(ever_on[unit / lanes], all(0)));
    hn::StoreU(hn::Compress(hn::Iota(indices, static_cast<std::int32_t>(unit)), on), indices,
               layer.live.data() + live);
    live += hn::CountTrue(indices, on);
  }
  layer.live_count = live;
}

HWY_INLINE float dot_units(const float* one, const float* other) {
  Vec products = all(0);
  for (std::size_t unit = 0; unit < packed_units; unit += lanes) {
    products = hn::MulAdd(load(one + unit), load(other + unit), products);
  }
  return sum(products);
}

/// Turns each eigenvalue's line, held in `gains` and `slopes`, into the filter.
inline FilterState apply_softplus(Pieces& pieces) {
  Vec total = all(0);
  Vec squares = all(0);
  for (std::size_t at = 0; at < pieces.size; at += lanes) {
    const Mask real = before(at, pieces.size);
    const Vec slope = load(&pieces.slopes[at]);
    const Vec output = hn::MulAdd(slope, load(&pieces.eigenvalues[at]), load(&pieces.gains[at]));
    const Vec small = hn::Exp(tag, hn::Neg(hn::Abs(output)));
    const Vec gain = hn::IfThenElseZero(real, hn::Add(hn::Max(output, all(0)), hn::Log1p(tag, small)));
    const Vec sigmoid =
        hn::Div(hn::IfThenElse(hn::Gt(output, all(0)), all(1), small), hn::Add(all(1), small));
    const Vec error = hn::Sub(gain, load(&pieces.wanted[at]));
    store(gain, &pieces.gains[at]);
    store(hn::Mul(sigmoid, slope), &pieces.slopes[at]);
    store(hn::Mul(sigmoid, hn::Add(error, error)), &pieces.pulls[at]);
    total = hn::Add(total, gain);
    // Exp and Max swallow a NaN, which the guard has to see: 0 x output brings it back.
    squares = hn::MulAdd(all(0), output, hn::MulAdd(error, error, squares));
  }
  return {sum(squares), sum(total)};
}

inline void find_pieces(const PackedNetwork& network, Pieces& pieces) {
  const float* weights = network.weights.data();
  const float* eigenvalues = pieces.eigenvalues.data();
  const Run everything{0, static_cast<std::uint32_t>(pieces.size - 1), 0};
  rectify(weights + PackedNetwork::input, &everything, 1, eigenvalues, pieces.layers[0]);
  for (std::size_t l = 1; l < network.depth; ++l) {
    const LayerPieces& source = pieces.layers[l - 1];
    pass_through(source.lines.data(), 2 * source.count, source, weights + PackedNetwork::by_input(l),
                 pieces.rows.data());
    rectify(pieces.rows.data(), source.runs.data(), source.count, eigenvalues, pieces.layers[l]);
  }
  const LayerPieces& top = pieces.layers.back();
  for (std::size_t row = 0; row < 2 * top.count; ++row) {
    pieces.lines[row] = pieces.found_lines[row] =
        dot_units(&top.lines[row * packed_units], weights + PackedNetwork::output);
    pieces.sums[row] = 0;
  }
}

inline FilterState apply_lines(Pieces& pieces) {
  const LayerPieces& top = pieces.layers.back();
  for (std::size_t p = 0; p < top.count; ++p) {
    const Vec value = all(pieces.lines[2 * p]);
    const Vec slope = all(pieces.lines[2 * p + 1]);
    const Run run = top.runs[p];
    for (std::size_t at = run.first / lanes * lanes; at <= run.last; at += lanes) {
      const Mask inside = hn::AndNot(before(at, run.first), before(at, run.last + 1));
      store(hn::IfThenElse(inside, value, load(&pieces.gains[at])), &pieces.gains[at]);
      store(hn::IfThenElse(inside, slope, load(&pieces.slopes[at])), &pieces.slopes[at]);
    }
  }
  return apply_softplus(pieces);
}

inline void add_pulls(Pieces& pieces, float rate) {
  const LayerPieces& top = pieces.layers.back();
  for (std::size_t p = 0; p < top.count; ++p) {
    const Run run = top.runs[p];
    Vec total = all(0);
    Vec moment = all(0);
    for (std::size_t at = run.first / lanes * lanes; at <= run.last; at += lanes) {
      const Mask inside = hn::AndNot(before(at, run.first), before(at, run.last + 1));
      const Vec pull = hn::IfThenElseZero(inside, load(&pieces.pulls[at]));
      total = hn::Add(total, pull);
      moment = hn::MulAdd(pull, load(&pieces.eigenvalues[at]), moment);
    }
    pieces.sums[2 * p] -= rate * sum(total);
    pieces.sums[2 * p + 1] -= rate * sum(moment);
  }
}

inline void find_sensitivities(const PackedNetwork& network, Pieces& pieces) {
  const std::size_t count = pieces.layers.back().count;
  for (std::size_t l = network.depth; l-- > 0;) {
    LayerPieces& layer = pieces.layers[l];
    float* sensitivities = layer.sensitivities.data();
    const LayerPieces* next = l + 1 < network.depth ? &pieces.layers[l + 1] : nullptr;
    if (next != nullptr) {
      pass_through(next->sensitivities.data(), count, *next,
                   &network.weights_by_output[PackedNetwork::by_output(l + 1)], sensitivities);
    }
    for (std::uint32_t p = 0; p < count; ++p, sensitivities += packed_units) {
      const std::size_t run = layer.ancestors[p] =
          next != nullptr ? next->runs[next->ancestors[p]].parent : p;
      const float* incoming = next != nullptr ? sensitivities : &network.weights[PackedNetwork::output];
      const float* switches = &layer.switches[run * packed_units];
      for (std::size_t unit = 0; unit < packed_units; unit += lanes)
        store(hn::Mul(load(incoming + unit), load(switches + unit)), sensitivities + unit);
    }
  }
}

/// For each of the last layer's `count` runs, sums this layer's output weighted by the pulls.
HWY_INLINE void pull_lines(const LayerPieces& layer, const float* sums, std::size_t count, float* pulled) {
  for (std::size_t p = 0; p < count; ++p, pulled += packed_units) {
    const float* line = &layer.lines[2 * packed_units * layer.ancestors[p]];
    const Vec total = all(sums[2 * p]);
    const Vec moment = all(sums[2 * p + 1]);
    for (std::size_t unit = 0; unit < packed_units; unit += lanes) {
      store(hn::MulAdd(moment, load(line + packed_units + unit), hn::Mul(total, load(line + unit))),
            pulled + unit);
    }
  }
}

/// row += Σ scales[p * stride] rows[p]
HWY_INLINE void add_rows(const float* rows, std::size_t count, const float* scales, std::size_t stride,
                         float* row) {
  for (std::size_t unit = 0; unit < packed_units; unit += lanes) {
    Vec change = all(0);
    for (std::size_t p = 0; p < count; ++p) {
      change = hn::MulAdd(all(scales[p * stride]), load(rows + p * packed_units + unit), change);
    }
    store(hn::Add(load(row + unit), change), row + unit);
  }
}

inline void step_weights(PackedNetwork& network, Pieces& pieces) {
  const std::size_t count = pieces.layers.back().count;
  const float* sums = pieces.sums.data();
  float* weights = network.weights.data();
  float* pulled = pieces.rows.data();
  const float one = 1;

  pull_lines(pieces.layers.back(), sums, count, pulled);
  add_rows(pulled, count, &one, 0, weights + PackedNetwork::output);
  for (std::size_t l = network.depth - 1; l > 0; --l) {
    const LayerPieces& layer = pieces.layers[l];
    const LayerPieces& source = pieces.layers[l - 1];
    const float* sensitivities = layer.sensitivities.data();
    pull_lines(source, sums, count, pulled);
    // The same products in the same order, so the two copies stay equal.
    add_outer_products(pulled, sensitivities, count, source, weights + PackedNetwork::by_input(l));
    add_outer_products(sensitivities, pulled, count, layer,
                       &network.weights_by_output[PackedNetwork::by_output(l)]);
  }
  const float* sensitivities = pieces.layers.front().sensitivities.data();
  add_rows(sensitivities, count, sums, 2, weights + PackedNetwork::input);
  add_rows(sensitivities, count, sums + 1, 2, weights + PackedNetwork::input + packed_units);
}

}  // namespace figlearn::wasserstein::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
