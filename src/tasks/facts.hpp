#pragma once

#include <string>
#include <vector>

#include "data/table.hpp"
#include "model/changes/timeline.hpp"
#include "model/sparse_training.hpp"
#include "model/training.hpp"
#include "store/model_file.hpp"

namespace figlearn {

/// A line of a summary. One without a heading goes on from the last.
struct Fact {
  std::string heading;
  std::string text;
};

using Facts = std::vector<Fact>;

/// What was read, with so many rows, and what its reader left out.
Facts facts_of_reading(const TableInfo& table, std::size_t rows);

/// What was read, what was left out and why, and what was found.
Facts facts_of_training(const TableInfo& table, const Training& training);
Facts facts_of_training(const TableInfo& table, const SparseTraining& training, const series::Clock& clock);

/// The part of that which a stored model still knows.
Facts facts_of_model(const Model& model);
Facts facts_of_model(const ModelFile& file);

/// How a fit on the sparse path was shared.
Fact fact_of_ranks(const Columns& columns, const Ranks& ranks);

Facts facts_of_timeline(const Timeline& timeline);

}  // namespace figlearn
