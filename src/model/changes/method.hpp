#pragma once

#include "learn/method.hpp"

namespace figlearn {

/// For sweeps: the changes, and the graph that `auto` learns from the rows since the last of them.
Method changes_method();

}  // namespace figlearn
