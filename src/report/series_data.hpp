#pragma once

#include "model/fill_record.hpp"
#include "report/page_data.hpp"

namespace figlearn {

/// A SeriesData. `names` are those of all the nodes.
Json series_data(const SeriesExample& example, const std::vector<std::string>& names);

}  // namespace figlearn
