#pragma once

#include "model/changes/timeline.hpp"

namespace figlearn {

/// The summary's lines on a search for changes. The warnings go to standard error.
void print_timeline(const Timeline& timeline);

}  // namespace figlearn
