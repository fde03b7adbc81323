#pragma once

#include "linalg/matrix.hpp"

namespace figlearn {

/// The rows that are new evidence, ascending. The others copy an earlier row, which chance would not have
/// done, or lie on the straight line between their neighbours in every column, as where an outage was filled.
Indices fresh_rows(const Matrix& rows);

}  // namespace figlearn
