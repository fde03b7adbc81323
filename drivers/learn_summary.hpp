#pragma once

#include <cstdio>
#include <string>
#include <vector>

#include "base/text.hpp"
#include "data/table.hpp"
#include "model/errors.hpp"
#include "model/training.hpp"

namespace figlearn {

/// What was read, what was left out and why, and what was found. The warnings go to standard error.
void print_training(std::FILE* stream, const TableInfo& table, const Training& training);

/// A table of the estimators' mean squared errors.
void print_errors(const std::vector<EstimatorError>& errors);

}  // namespace figlearn
