#pragma once

#include "linalg/matrix.hpp"

namespace figlearn {

/// Each node's community, counted from 0.
using Partition = std::vector<std::size_t>;

/// Whether a community's nodes link mostly to each other, or mostly to the other communities.
enum class Mixing { assortative, disassortative };

/// Spectral clustering of a 0/1 graph. It finds fewer than `count` communities where the spectrum cannot tell
/// so many apart, and draws nothing at random.
Partition find_communities(const Matrix& adjacency, Index count, Mixing mixing);

/// Over the mean of the two entropies. `first` must have more than one community.
double normalised_mutual_information(const Partition& first, const Partition& second);

}  // namespace figlearn
