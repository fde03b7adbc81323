#pragma once

#include "model/study/comparison.hpp"
#include "report/page_data.hpp"

namespace figlearn {

/// A PageData with its `comparison`. A pair differs if its q is at most `fdr`. The coordinates, if there are
/// any, are those of `columns`.
Json comparison_data(const Comparison& comparison, double fdr, const Coordinates& coordinates,
                     const std::vector<std::string>& columns);

}  // namespace figlearn
