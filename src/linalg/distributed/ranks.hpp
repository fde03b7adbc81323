#pragma once

#include <mpi.h>

#include <functional>
#include <span>
#include <vector>

#include "linalg/matrix.hpp"

namespace figlearn {

/// The processes that share one fit. All of them must make the same calls in the same order. One that is
/// alone sends no message. Items are copied byte by byte.
class Ranks {
 public:
  Ranks() = default;
  explicit Ranks(MPI_Comm communicator);

  MPI_Comm communicator() const { return communicator_; }
  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_first() const { return rank_ == 0; }

  /// Rank `from` gives all the others its items.
  template <typename Item>
  void broadcast(std::vector<Item>& items, int from = 0) const {
    items.resize(greatest(rank_ == from ? std::ssize(items) : 0));
    broadcast_items(items.data(), std::ssize(items), sizeof(Item), from);
  }

  /// Every rank's items, in the order of the ranks: for all of them, or for `to` alone.
  template <typename Item>
  std::vector<Item> gather(std::vector<Item> own, int to = all) const {
    if (size_ == 1) return own;
    std::vector<Item> items;
    gather_items(own.data(), std::ssize(own), sizeof(Item), to, room_in(items));
    return items;
  }
  Array gather(const Array& own) const {
    return as_array(gather(std::vector<double>(own.begin(), own.end())));
  }

  /// Sends each rank its list, and returns what came, in the order of the senders.
  template <typename Item>
  std::vector<Item> exchange(std::vector<std::vector<Item>> for_ranks) const {
    if (size_ == 1) return std::move(for_ranks.front());
    std::vector<Item> sent;
    std::vector<int> counts;
    for (const std::vector<Item>& list : for_ranks) {
      sent.insert(sent.end(), list.begin(), list.end());
      counts.push_back(static_cast<int>(list.size()));
    }
    std::vector<Item> items;
    exchange_items(sent.data(), counts, sizeof(Item), room_in(items));
    return items;
  }

  Index greatest(Index own) const;

  /// If the work throws on any rank, this throws on all: an InputError as such, and else a runtime_error with
  /// the same message. The work itself must send no message.
  void fail_together(const std::function<void()>& work) const;

  static constexpr int all = -1;

 private:
  using Room = std::function<void*(Index count)>;

  template <typename Item>
  static Room room_in(std::vector<Item>& items) {
    return [&items](Index count) {
      items.resize(count);
      return items.data();
    };
  }

  void broadcast_items(void* items, Index count, int item_size, int from) const;
  void gather_items(const void* own, Index count, int item_size, int to, const Room& room) const;
  void exchange_items(const void* sent, const std::vector<int>& counts, int item_size,
                      const Room& room) const;

  MPI_Comm communicator_ = MPI_COMM_SELF;
  int rank_ = 0;
  int size_ = 1;
};

/// MPI's name for an item of so many bytes. Its counts are 32 bits wide, so they count items.
class ItemType {
 public:
  explicit ItemType(int bytes);
  ~ItemType();
  ItemType(const ItemType&) = delete;
  ItemType& operator=(const ItemType&) = delete;

  MPI_Datatype get() const { return type_; }

 private:
  MPI_Datatype type_ = MPI_DATATYPE_NULL;
};

/// Sums that have the same bits however their terms are shared among ranks, since they are kept in fixed
/// point. A term is rounded to 6e-8, and a sum must stay below 5e11.
class ExactSums {
 public:
  explicit ExactSums(Index count) : sums_(Eigen::ArrayX<std::int64_t>::Zero(count)) {}

  void add(Index place, double term) { sums_[place] += static_cast<std::int64_t>(term * unit); }
  void add(const Array& terms) { sums_ += (terms * unit).cast<std::int64_t>(); }
  Array total(const Ranks& ranks) const;

 private:
  static constexpr double unit = 1 << 24;
  Eigen::ArrayX<std::int64_t> sums_;
};

}  // namespace figlearn
