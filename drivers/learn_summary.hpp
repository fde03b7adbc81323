#pragma once

#include <cstdio>
#include <string>
#include <vector>

#include "base/text.hpp"
#include "stats/fill_errors.hpp"
#include "tasks/facts.hpp"

namespace figlearn {

/// The warnings go to standard error.
void print_facts(std::FILE* stream, const Facts& facts, const std::vector<std::string>& warnings);

/// A table of the estimators' mean squared errors.
void print_errors(const std::vector<EstimatorError>& errors);

}  // namespace figlearn
