#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace figlearn {

/// Where a rank runs.
struct Host {
  std::string name;
  /// The bytes that all ranks there share.
  double memory = 0;
  /// The GPUs that this rank may use.
  std::vector<std::string> devices = {};
};

/// Those that CUDA_VISIBLE_DEVICES names or, if it is not set, all of the machine's.
std::vector<std::string> visible_devices();

/// What a batch needs while it runs.
struct Claim {
  double bytes = 0;
  /// The most batches that may run at once, on all hosts, this one included.
  std::size_t company = 1;
  /// In ranks' shares of the cores.
  double cores = 1;
  std::size_t gpus = 0;
};

/// Decides whether a worker may start a batch now, or has to wait for others to end.
class Admission {
 public:
  /// `hosts` has an entry for each rank. Each rank takes `rank_bytes`, and the first `master_bytes` more.
  Admission(const std::vector<Host>& hosts, double rank_bytes, double master_bytes);

  /// A host with nothing running has room and cores for anything, or the sweep would never end.
  bool has_room(int worker, const Claim& claim) const;
  bool has_cores(int worker, const Claim& claim) const;
  bool has_gpus(int worker, const Claim& claim) const { return free_devices(worker).size() >= claim.gpus; }
  bool allows_company(const Claim& claim) const;
  bool is_empty() const { return claims_.empty(); }
  /// Returns the batch's devices: the worker's last ones if those are free.
  const std::vector<std::string>& admit(int worker, const Claim& claim);
  /// Tells whether that freed a device. It does nothing if the worker has no batch.
  bool release(int worker);

 private:
  struct Room {
    double free_bytes = 0;
    double free_cores = 0;
    std::size_t batches = 0;
    std::set<std::string> taken_devices = {};
  };
  struct Seat {
    std::size_t room = 0;
    std::vector<std::string> visible_devices;
    std::vector<std::string> last_devices = {};
  };

  std::vector<std::string> free_devices(int worker) const;

  std::vector<Room> rooms_;
  std::vector<Seat> seats_;
  std::map<int, Claim> claims_;
  std::multiset<std::size_t> companies_;
};

}  // namespace figlearn
