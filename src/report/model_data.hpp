#pragma once

#include "report/page_data.hpp"
#include "store/model_file.hpp"

namespace figlearn {

/// The PageData of a model, a holdout or an imputation, without its title.
Json model_data(const ModelFile& file);

/// A GraphData. `coordinates` is empty, or has a row for each node and a column for each axis.
Json graph_data(const Estimate& estimate, const std::vector<std::string>& names, const Matrix& coordinates,
                const std::vector<std::string>& axes);

}  // namespace figlearn
