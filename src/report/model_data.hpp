#pragma once

#include "report/page_data.hpp"
#include "store/model_file.hpp"

namespace figlearn {

/// The PageData of a model, a holdout or an imputation, without its title.
Json model_data(const ModelFile& file);

}  // namespace figlearn
