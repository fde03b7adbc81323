#pragma once

#include "store/model_file.hpp"

namespace figlearn {

/// In the format that the output's name asks for. It does not commit the output.
void write_model_edges(OutputFile& output, const ModelFile& file, bool wants_details_in_csv);

/// A line for each group and each edge, of a model that has groups. It does not commit the output.
void write_group_strengths(OutputFile& output, const Model& model);

}  // namespace figlearn
