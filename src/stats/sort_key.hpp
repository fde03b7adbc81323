#pragma once

#include <optional>

#include "base/monitor.hpp"
#include "linalg/matrix.hpp"

namespace figlearn {

/// The column by which the rows were sorted, if that is all there is to their order: given it, the others
/// show no autocorrelation and no lag up to `reach`. A column that counts the rows is none. All must vary.
std::optional<Index> sort_key_of(const Matrix& rows, Index reach, Monitor& monitor);

}  // namespace figlearn
