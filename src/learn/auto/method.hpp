#pragma once

#include "learn/method.hpp"

namespace figlearn {

Method auto_method();

}  // namespace figlearn
