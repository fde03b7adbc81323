#include "linalg/distributed/fetch.hpp"

#include <petscsf.h>

#include "linalg/petsc.hpp"

namespace figlearn {

struct Fetch::Forest : Owned<PetscSF, PetscSFDestroy> {};

Fetch::Fetch(const Ranks& ranks, Index owned, const std::vector<Place>& wanted)
    : forest_(std::make_unique<Forest>()) {
  std::vector<PetscSFNode> roots(wanted.size());
  std::ranges::transform(wanted, roots.begin(), [](Place place) {
    return PetscSFNode{place.rank, place.index};
  });
  check_petsc(PetscSFCreate(ranks.communicator(), forest_->out()));
  check_petsc(PetscSFSetGraph(forest_->get(), static_cast<PetscInt>(owned),
                              static_cast<PetscInt>(roots.size()), nullptr, PETSC_COPY_VALUES, roots.data(),
                              PETSC_COPY_VALUES));
}

Fetch::~Fetch() = default;

void Fetch::operator()(const float* owned, float* wanted, Index length) const {
  const ItemType item(static_cast<int>(length * sizeof(float)));
  check_petsc(PetscSFBcastBegin(forest_->get(), item.get(), owned, wanted, MPI_REPLACE));
  check_petsc(PetscSFBcastEnd(forest_->get(), item.get(), owned, wanted, MPI_REPLACE));
}

}  // namespace figlearn
