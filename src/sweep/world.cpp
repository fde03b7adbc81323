#include "sweep/world.hpp"

#include <thread>

#include "sweep/serialization.hpp"

namespace figlearn {

void World::send(Report report) {
  report.worker = rank();
  transport_->send(0, packed(report));
  finish_sending();
}

std::optional<Order> World::receive(std::chrono::microseconds patience) {
  std::this_thread::sleep_for(patience);
  std::optional<std::string> message = transport_->receive();
  return message ? std::optional(unpacked<Order>(std::move(*message))) : std::nullopt;
}

void World::send(int worker, const Order& order) {
  transport_->send(worker, packed(order));
}

std::optional<Report> World::poll() {
  std::optional<std::string> message = transport_->receive();
  return message ? std::optional(unpacked<Report>(std::move(*message))) : std::nullopt;
}

void World::finish_sending() {
  for (Backoff backoff; transport_->is_sending();) std::this_thread::sleep_for(backoff.next());
}

}  // namespace figlearn
