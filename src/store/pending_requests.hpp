#pragma once

#include "store/results.hpp"

namespace figlearn {

/// What earlier runs asked of the results, as far as the plan of today's spec still makes it.
std::vector<Request> pending_requests(const Results& results, const Plan& plan);

}  // namespace figlearn
