#pragma once

#include "exchange.hpp"

namespace figlearn::python {

// What the Python package can call, with the arguments that each takes.

/// The study, the request, and the model file to write.
Json learn_model(Exchange& exchange);
/// A model file, and where to write it in today's format.
Json load_model(Exchange& exchange);
/// A model file's bytes, the path to write them to, and whether to replace a file.
Json save_model(Exchange& exchange);
/// A model file, the path for its edges, whether to add details, and whether to replace a file.
Json save_model_edges(Exchange& exchange);
/// A model file that has groups, and a study.
Json strengths_of_groups(Exchange& exchange);
/// A study, and the request.
Json compare_tables(Exchange& exchange);
/// A model file, the table and the request.
Json impute_table(Exchange& exchange);
/// A results file, the conditions of `--only`, and the names of the kept members to add.
Json read_trials(Exchange& exchange);
/// A results file, and the fields of a TableRequest.
Json tabulate_trials(Exchange& exchange);
/// The true weights, the learned weights and the learned edges.
Json score_matrices(Exchange& exchange);
/// The count of nodes, and two graphs with a row for each pair: its ends, its weight, and 1 for an edge.
Json score_listed_pairs(Exchange& exchange);
/// A spec with one choice on each axis, and the repeat.
Json draw_trial(Exchange& exchange);

}  // namespace figlearn::python
