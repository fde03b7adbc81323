#pragma once

#include "model/changes/timeline.hpp"
#include "store/hdf5.hpp"

namespace figlearn {

// The group /changes of a model file. docs/formats.md has the layout.

void write_timeline(const hdf5::Group& group, const Timeline& timeline);

/// Throws InputError if it is damaged.
Timeline read_timeline(const hdf5::Group& group, Index nodes);

}  // namespace figlearn
