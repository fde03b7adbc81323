#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

namespace figlearn {

/// Where a rank runs.
struct Host {
  std::string name;
  /// The bytes that all ranks there share.
  double memory = 0;
};

/// What a batch needs while it runs.
struct Claim {
  double bytes = 0;
  /// The most batches that may run at once, on all hosts, this one included.
  std::size_t company = 1;
};

/// Decides whether a worker may start a batch now, or has to wait for others to end.
class Admission {
 public:
  /// `hosts` has an entry for each rank. Each rank takes `rank_bytes`, and the first `master_bytes` more.
  Admission(const std::vector<Host>& hosts, double rank_bytes, double master_bytes);

  /// A host with nothing running has room for anything, or the sweep would never end.
  bool has_room(int worker, const Claim& claim) const;
  bool allows_company(const Claim& claim) const;
  void admit(int worker, const Claim& claim);
  /// Does nothing if the worker has no batch.
  void release(int worker);

 private:
  struct Room {
    double free_bytes = 0;
    std::size_t batches = 0;
  };

  std::vector<Room> rooms_;
  std::vector<std::size_t> room_of_worker_;
  std::map<int, Claim> claims_;
  std::multiset<std::size_t> companies_;
};

}  // namespace figlearn
