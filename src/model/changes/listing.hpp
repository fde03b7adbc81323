#pragma once

#include <string>
#include <vector>

#include "base/output_file.hpp"
#include "graph/changes.hpp"

namespace figlearn {

/// CSV: `row,source,target,change` for each edge that appeared or vanished. It does not commit the output.
void write_changes(OutputFile& output, const std::vector<GraphChange>& changes,
                   const std::vector<std::string>& names);

}  // namespace figlearn
