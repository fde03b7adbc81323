#include "sweep/admission.hpp"

#include <algorithm>
#include <cstdlib>

#include "base/file_pattern.hpp"
#include "base/text.hpp"

namespace figlearn {

std::vector<std::string> visible_devices() {
  std::vector<std::string> devices;
  const char* named = std::getenv("CUDA_VISIBLE_DEVICES");
  if (named == nullptr) {
    const std::size_t count = matching_files("/proc/driver/nvidia/gpus/*/information", {}).size();
    while (devices.size() < count) devices.push_back(std::to_string(devices.size()));
    return devices;
  }
  for (std::string name : split(named, ',')) {
    std::erase(name, ' ');
    // CUDA stops at an invalid name. SLURM writes "NoDevFiles" where it has no device to give.
    if (name.empty() || name.starts_with('-') || name == "NoDevFiles") break;
    if (std::ranges::count(devices, name) == 0) devices.push_back(name);
  }
  return devices;
}

Admission::Admission(const std::vector<Host>& hosts, double rank_bytes, double master_bytes) {
  std::map<std::string, std::size_t> places;
  for (const Host& host : hosts) {
    const auto [place, is_new] = places.try_emplace(host.name, rooms_.size());
    if (is_new) rooms_.push_back({host.memory});
    seats_.push_back({place->second, host.devices});
    rooms_[place->second].free_bytes -= rank_bytes;
    ++rooms_[place->second].free_cores;
  }
  rooms_.front().free_bytes -= master_bytes;
}

bool Admission::has_room(int worker, const Claim& claim) const {
  const Room& room = rooms_[seats_[worker].room];
  return room.batches == 0 || claim.bytes <= room.free_bytes;
}

bool Admission::has_cores(int worker, const Claim& claim) const {
  constexpr double rounding = 1e-6;
  const Room& room = rooms_[seats_[worker].room];
  return room.batches == 0 || claim.cores <= room.free_cores + rounding;
}

bool Admission::allows_company(const Claim& claim) const {
  return claims_.empty() || claims_.size() < std::min(claim.company, *companies_.begin());
}

std::vector<std::string> Admission::free_devices(int worker) const {
  const Seat& seat = seats_[worker];
  std::vector<std::string> devices = seat.visible_devices;
  std::erase_if(devices,
                [&](const std::string& name) { return rooms_[seat.room].taken_devices.contains(name); });
  std::stable_partition(devices.begin(), devices.end(), [&](const std::string& name) {
    return std::ranges::count(seat.last_devices, name) > 0;
  });
  return devices;
}

const std::vector<std::string>& Admission::admit(int worker, const Claim& claim) {
  Seat& seat = seats_[worker];
  Room& room = rooms_[seat.room];
  seat.last_devices = free_devices(worker);
  seat.last_devices.resize(claim.gpus);
  room.taken_devices.insert(seat.last_devices.begin(), seat.last_devices.end());
  room.free_bytes -= claim.bytes;
  room.free_cores -= claim.cores;
  ++room.batches;
  claims_[worker] = claim;
  companies_.insert(claim.company);
  return seat.last_devices;
}

bool Admission::release(int worker) {
  const auto entry = claims_.extract(worker);
  if (!entry) return false;
  const Claim& claim = entry.mapped();
  Room& room = rooms_[seats_[worker].room];
  for (const std::string& name : seats_[worker].last_devices) room.taken_devices.erase(name);
  room.free_bytes += claim.bytes;
  room.free_cores += claim.cores;
  --room.batches;
  companies_.erase(companies_.find(claim.company));
  return claim.gpus > 0;
}

}  // namespace figlearn
