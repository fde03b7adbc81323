#pragma once

#include "model/changes/comparison.hpp"
#include "model/changes/scan.hpp"

namespace figlearn::changes {

struct Cut {
  Location location;
  Comparison comparison;
};

/// The changes of graph in residuals without empty rows, ascending. Of the scan's candidates, the weakest is
/// dropped and its neighbours are judged again, until all that remain have edges to show.
std::vector<Cut> find_cuts(const Matrix& residuals, Monitor& monitor);

}  // namespace figlearn::changes
