#pragma once

// Whether a request goes the sparse way or the dense. Its method says what suits the table's size.

#include "data/table.hpp"
#include "tasks/learn_request.hpp"

namespace figlearn {

/// For --sparse. Throws InputError, naming the flag that only the dense model can serve.
void refuse_needs_of_dense_model(const LearnRequest& request);

/// The same for a table that is too wide for the dense model. It makes no n × n matrix, so it comes first.
void check_width(const TableInfo& table, const LearnRequest& request);

/// A study and --density keep the dense model while they can, since only that has the groups' strengths and a
/// weight for every pair. Throws InputError.
bool takes_sparse_path(const TableInfo& table, const LearnRequest& request, const Learner& learner,
                       bool is_study);

}  // namespace figlearn
