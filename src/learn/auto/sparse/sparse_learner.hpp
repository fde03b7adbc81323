#pragma once

#include "learn/sparse_method.hpp"

namespace figlearn::automatic {

SparseMethod sparse_method();

}  // namespace figlearn::automatic
