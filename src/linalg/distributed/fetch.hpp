#pragma once

#include <memory>

#include "linalg/distributed/ranks.hpp"

namespace figlearn {

/// Of an item: its owner, and its place among that rank's.
struct Place {
  int rank = 0;
  int index = 0;
};

/// Brings each rank the items that it asked for, as often as they change. It is PETSc's star forest.
class Fetch {
 public:
  Fetch(const Ranks& ranks, Index owned, const std::vector<Place>& wanted);
  ~Fetch();

  /// An item is `length` numbers.
  void operator()(const float* owned, float* wanted, Index length = 1) const;

 private:
  struct Forest;
  std::unique_ptr<Forest> forest_;
};

}  // namespace figlearn
