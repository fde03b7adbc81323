#pragma once

#include "base/errors.hpp"
#include "graph/scores.hpp"
#include "model/model.hpp"

// The installed header reuses three of the program's type names. These aliases tell them apart, so this file
// has to be included before it.
namespace figlearn::core {

using Matrix = figlearn::Matrix;
using Model = figlearn::Model;
using Scores = figlearn::Scores;

}  // namespace figlearn::core
