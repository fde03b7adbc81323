#pragma once

#include "model/changes/timeline.hpp"
#include "report/page_data.hpp"

namespace figlearn {

/// The TimelineData of a model's page. The names are the nodes', as the page shows them.
Json timeline_data(const Timeline& timeline, const std::vector<std::string>& names);

}  // namespace figlearn
