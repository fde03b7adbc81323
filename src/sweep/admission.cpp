#include "sweep/admission.hpp"

namespace figlearn {

Admission::Admission(const std::vector<Host>& hosts, double rank_bytes, double master_bytes) {
  std::map<std::string, std::size_t> places;
  for (const Host& host : hosts) {
    const auto [place, is_new] = places.try_emplace(host.name, rooms_.size());
    if (is_new) rooms_.push_back({host.memory});
    room_of_worker_.push_back(place->second);
    rooms_[place->second].free_bytes -= rank_bytes;
  }
  rooms_.front().free_bytes -= master_bytes;
}

bool Admission::has_room(int worker, const Claim& claim) const {
  const Room& room = rooms_[room_of_worker_[worker]];
  return room.batches == 0 || claim.bytes <= room.free_bytes;
}

bool Admission::allows_company(const Claim& claim) const {
  return claims_.empty() || claims_.size() < std::min(claim.company, *companies_.begin());
}

void Admission::admit(int worker, const Claim& claim) {
  Room& room = rooms_[room_of_worker_[worker]];
  room.free_bytes -= claim.bytes;
  ++room.batches;
  claims_[worker] = claim;
  companies_.insert(claim.company);
}

void Admission::release(int worker) {
  const auto entry = claims_.extract(worker);
  if (!entry) return;
  Room& room = rooms_[room_of_worker_[worker]];
  room.free_bytes += entry.mapped().bytes;
  --room.batches;
  companies_.erase(companies_.find(entry.mapped().company));
}

}  // namespace figlearn
