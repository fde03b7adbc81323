#pragma once

#include <cmath>

#include "data/rewrite_table.hpp"

namespace figlearn::testing {

/// A gap gets 100 plus its node's place in the model. Its deviation is 0.5, and that of a known value 0. The
/// reader must outlive the result.
inline FilledRows numbered_gaps(TableReader& reader) {
  return [&reader](const auto& write) {
    std::vector<double> known(reader.info().nodes.size());
    std::vector<double> filled = known;
    std::vector<double> deviations = known;
    while (reader.next(known)) {
      for (std::size_t i = 0; i < known.size(); ++i) {
        filled[i] = std::isnan(known[i]) ? 100.0 + static_cast<double>(i) : 0;
        deviations[i] = std::isnan(known[i]) ? 0.5 : 0;
      }
      write({known, filled, deviations});
    }
  };
}

}  // namespace figlearn::testing
