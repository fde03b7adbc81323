#pragma once

#include "learn/method.hpp"

namespace figlearn {

/// `compare` as a sweep's method.
Method compare_method();

}  // namespace figlearn
