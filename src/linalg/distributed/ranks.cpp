#include "linalg/distributed/ranks.hpp"

#include <limits>
#include <numeric>
#include <string>

#include "base/errors.hpp"

namespace figlearn {
namespace {

/// Where each rank's items start, and then their number.
std::vector<int> offsets_of(const std::vector<int>& counts) {
  if (std::accumulate(counts.begin(), counts.end(), Index{0}) > std::numeric_limits<int>::max())
    throw std::runtime_error("a message has more items than MPI can count");
  std::vector<int> offsets(counts.size() + 1);
  std::partial_sum(counts.begin(), counts.end(), offsets.begin() + 1);
  return offsets;
}

}  // namespace

ItemType::ItemType(int bytes) {
  MPI_Type_contiguous(bytes, MPI_BYTE, &type_);
  MPI_Type_commit(&type_);
}

ItemType::~ItemType() {
  MPI_Type_free(&type_);
}

Ranks::Ranks(MPI_Comm communicator) : communicator_(communicator) {
  MPI_Comm_rank(communicator, &rank_);
  MPI_Comm_size(communicator, &size_);
}

Index Ranks::greatest(Index own) const {
  std::int64_t value = own;
  if (size_ > 1) MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT64_T, MPI_MAX, communicator_);
  return value;
}

void Ranks::fail_together(const std::function<void()>& work) const {
  if (size_ == 1) return work();
  // The message, and then a letter for the kind of fault.
  std::string fault;
  try {
    work();
  } catch (const InputError& error) {
    fault = error.what() + std::string("i");
  } catch (const std::exception& error) {
    fault = error.what() + std::string("r");
  }
  const Index first_from_end = greatest(fault.empty() ? 0 : size_ - rank_);
  if (first_from_end == 0) return;
  std::vector<char> text(fault.begin(), fault.end());
  broadcast(text, size_ - static_cast<int>(first_from_end));
  const std::string message(text.begin(), text.end() - 1);
  if (text.back() == 'i') throw InputError(message);
  throw std::runtime_error(message);
}

void Ranks::broadcast_items(void* items, Index count, int item_size, int from) const {
  if (size_ > 1) MPI_Bcast(items, static_cast<int>(count), ItemType(item_size).get(), from, communicator_);
}

void Ranks::gather_items(const void* own, Index count, int item_size, int to, const Room& room) const {
  const int own_count = static_cast<int>(count);
  std::vector<int> counts(size_);
  MPI_Allgather(&own_count, 1, MPI_INT, counts.data(), 1, MPI_INT, communicator_);
  const std::vector<int> offsets = offsets_of(counts);
  const ItemType type(item_size);
  void* items = room(to == all || to == rank_ ? offsets.back() : 0);
  if (to == all) {
    MPI_Allgatherv(own, own_count, type.get(), items, counts.data(), offsets.data(), type.get(),
                   communicator_);
  } else {
    MPI_Gatherv(own, own_count, type.get(), items, counts.data(), offsets.data(), type.get(), to,
                communicator_);
  }
}

void Ranks::exchange_items(const void* sent, const std::vector<int>& counts, int item_size,
                           const Room& room) const {
  std::vector<int> coming(size_);
  MPI_Alltoall(counts.data(), 1, MPI_INT, coming.data(), 1, MPI_INT, communicator_);
  const std::vector<int> offsets = offsets_of(coming);
  const ItemType type(item_size);
  MPI_Alltoallv(sent, counts.data(), offsets_of(counts).data(), type.get(), room(offsets.back()),
                coming.data(), offsets.data(), type.get(), communicator_);
}

Array ExactSums::total(const Ranks& ranks) const {
  Eigen::ArrayX<std::int64_t> sums = sums_;
  if (ranks.size() > 1)
    MPI_Allreduce(MPI_IN_PLACE, sums.data(), static_cast<int>(sums.size()), MPI_INT64_T, MPI_SUM,
                  ranks.communicator());
  return sums.cast<double>() / unit;
}

}  // namespace figlearn
