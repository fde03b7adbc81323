#include "learn/auto/sparse/sparse_learner.hpp"

#include "base/limits.hpp"

namespace figlearn::automatic {

SparseMethod sparse_method() {
  return {.suits =
              [](Index nodes, const Parameters& parameters) {
                if (parameters.word("path") != "auto") return parameters.word("path") == "sparse";
                return nodes >= 400 && (parameters.word("weights") != "real" || nodes > Index{max_nodes});
              },
          .fit = nullptr,
          .seconds = [](Index n, Index rows) { return n * (4e-7 + 2e-11 * n) * rows; },
          .bytes = [](Index n, Index rows, int ranks) { return 400.0 * n + (8.0 * rows + 4000) * n / ranks; }};
}

}  // namespace figlearn::automatic
