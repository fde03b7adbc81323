#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "learn/figlearn/tuned/panel_matrix.hpp"

namespace figlearn::wasserstein {

/// Every hidden layer is padded to this many units. The last is the constant 1, whose weights are the biases.
inline constexpr std::size_t packed_units = 32;
inline constexpr std::size_t constant_unit = packed_units - 1;

/// With more runs, the tangent kernel takes longer to find than the steps that it saves.
inline constexpr std::size_t most_tangent_runs = 48;
inline constexpr std::size_t tangent_row = 2 * most_tangent_runs;

/// A network of one input and one output, in rows of `packed_units` floats.
struct PackedNetwork {
  explicit PackedNetwork(std::size_t hidden_layers)
      : depth(hidden_layers),
        weights((3 + (depth - 1) * packed_units) * packed_units),
        weights_by_output((depth - 1) * packed_units * packed_units) {}

  /// Where in `weights` the first layer's biases lie, with its weights in the next row.
  static constexpr std::size_t input = 0;
  static constexpr std::size_t output = 2 * packed_units;
  /// Where the weights into a later hidden layer lie, a row for each unit of the layer before.
  static constexpr std::size_t by_input(std::size_t layer) { return 3 * packed_units + by_output(layer); }
  /// Where their transpose lies in `weights_by_output`.
  static constexpr std::size_t by_output(std::size_t layer) {
    return (layer - 1) * packed_units * packed_units;
  }

  std::size_t depth;
  Floats weights;
  Floats weights_by_output;
};

/// Sorted eigenvalues that switch on the same units, in one layer and in all before it.
struct Run {
  std::uint32_t first;
  std::uint32_t last;
  /// The run of the layer before that holds this one.
  std::uint32_t parent;
};

/// One hidden layer's output, which is affine in the eigenvalue on each run.
struct LayerPieces {
  explicit LayerPieces(std::size_t capacity)
      : runs(capacity),
        lines(2 * capacity * packed_units),
        switches(capacity * packed_units),
        ancestors(capacity),
        sensitivities(switches.size()) {}

  std::size_t count = 0;
  std::vector<Run> runs;
  /// Two rows a run: the units' values at 0, and their slopes.
  Floats lines;
  /// A row a run: 1 where the unit is on, and else 0.
  Floats switches;
  /// The units that are on in any run, and the constant. The spare half takes a vector store's overhang.
  std::array<std::int32_t, 2 * packed_units> live{};
  std::size_t live_count = 0;

  /// For each run of the last layer: the run here that holds it, and a row of the output's derivatives in the
  /// units' inputs.
  std::vector<std::uint32_t> ancestors;
  Floats sensitivities;
};

/// What a network makes of a sorted spectrum, and the room to work it out in.
struct Pieces {
  Pieces(std::size_t eigenvalue_count, std::size_t depth)
      : size(eigenvalue_count),
        eigenvalues(round_up(size, panel_width)),
        wanted(eigenvalues.size()),
        gains(eigenvalues.size()),
        slopes(eigenvalues.size()),
        pulls(eigenvalues.size()),
        layers(depth, LayerPieces(size)),
        lines(2 * size),
        found_lines(lines.size()),
        sums(lines.size()),
        tangent(2 * most_tangent_runs * tangent_row),
        line_moves(tangent_row),
        rows(2 * size * packed_units) {}

  std::size_t size;
  /// Ascending.
  Floats eigenvalues;
  Floats wanted;

  Floats gains;
  Floats slopes;
  /// The misfit's derivative in the network's output, before the softplus.
  Floats pulls;
  std::vector<LayerPieces> layers;

  /// For each run of the last layer, the output's value at 0 and its slope: now, and when the runs were
  /// found.
  Floats lines;
  Floats found_lines;
  /// For each, -rate Σg and -rate Σgλ over the steps since then: all that the weights need of the pulls g.
  Floats sums;
  /// A row for each of the sums: how it moves the lines' values, and then their slopes.
  Floats tangent;

  Floats line_moves;
  Floats rows;
};

}  // namespace figlearn::wasserstein
