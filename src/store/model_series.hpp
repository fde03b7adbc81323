#pragma once

#include "model/series/memory.hpp"
#include "model/series_example.hpp"
#include "store/model_checks.hpp"

namespace figlearn {

// The groups of a model file that only a series has. The readers throw InputError if theirs is damaged.

void write_memory(const hdf5::Group& group, const series::Memory& memory);
series::Memory read_memory(const CheckedGroup& group, Index nodes);

void write_series_example(const hdf5::Group& group, const SeriesExample& example);
SeriesExample read_series_example(const CheckedGroup& group, Index nodes);

}  // namespace figlearn
