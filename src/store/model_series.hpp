#pragma once

#include "model/fill_record.hpp"
#include "model/series/series_model.hpp"
#include "store/model_checks.hpp"

namespace figlearn {

// The groups of a model file that only a series has. The readers throw InputError if theirs is damaged.

void write_series_model(const hdf5::Group& group, const series::SeriesModel& model);
series::SeriesModel read_series_model(const CheckedGroup& group, Index nodes);

void write_series_example(const hdf5::Group& group, const SeriesExample& example);
SeriesExample read_series_example(const CheckedGroup& group, Index nodes);

}  // namespace figlearn
