#pragma once

#include <functional>

#include "linalg/matrix.hpp"

namespace figlearn {

/// Calls work(k) for each k below `count`, on the threads of a fit. The calls must not depend on one another.
void in_parallel(Index count, const std::function<void(Index)>& work);

}  // namespace figlearn
