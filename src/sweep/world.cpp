#include "sweep/world.hpp"

// Boost.MPI defines this itself, and without the value that CMake gives it.
#undef OMPI_SKIP_MPICXX

#include <boost/mpi/collectives/gather.hpp>
#include <boost/mpi/communicator.hpp>
#include <boost/mpi/environment.hpp>
#include <cstdio>
#include <cstdlib>
#include <list>
#include <thread>

#include "base/limits.hpp"
#include "sweep/serialization.hpp"

namespace figlearn {

struct World::Channels {
  static constexpr int tag = 0;
  static constexpr int master = 0;

  boost::mpi::communicator ranks;
  int rank = ranks.rank();
  int size = ranks.size();
  std::list<boost::mpi::request> sending;

  void forget_sent() {
    sending.remove_if([](boost::mpi::request& request) { return request.test().has_value(); });
  }

  template <typename Message>
  std::optional<Message> take(int source) {
    const auto arrival = ranks.iprobe(source, tag);
    if (!arrival) return std::nullopt;
    Message message;
    ranks.recv(arrival->source(), tag, message);
    return message;
  }
};

World::World() : channels_(std::make_unique<Channels>()) {
  if (size() > 1 && allows_two_threads()) watch_.emplace();
  const Host own{boost::mpi::environment::processor_name(), node_memory_limit()};
  boost::mpi::gather(channels_->ranks, own, hosts_, Channels::master);
}

World::~World() = default;

int World::rank() const {
  return channels_->rank;
}

int World::size() const {
  return channels_->size;
}

bool World::allows_two_threads() const {
  // A process on its own passes no messages.
  return size() == 1 || boost::mpi::environment::thread_level() == boost::mpi::threading::multiple;
}

void World::send(Report report) {
  report.worker = rank();
  channels_->sending.push_back(channels_->ranks.isend(Channels::master, Channels::tag, report));
  finish_sending();
}

std::optional<Order> World::receive(std::chrono::microseconds patience) {
  std::this_thread::sleep_for(patience);
  // A probe looks before it moves messages along, so only the second sees what came during the sleep.
  if (auto order = channels_->take<Order>(Channels::master)) return order;
  return channels_->take<Order>(Channels::master);
}

void World::send(int worker, const Order& order) {
  channels_->sending.push_back(channels_->ranks.isend(worker, Channels::tag, order));
}

std::optional<Report> World::poll() {
  if (size() == 1) return std::nullopt;
  channels_->forget_sent();
  if (auto report = channels_->take<Report>(boost::mpi::any_source)) return report;
  return channels_->take<Report>(boost::mpi::any_source);
}

void World::finish_sending() {
  channels_->forget_sent();
  for (Backoff backoff; !channels_->sending.empty(); channels_->forget_sent()) {
    std::this_thread::sleep_for(backoff.next());
  }
}

void World::abort(ExitStatus status) {
  std::fflush(nullptr);
  if (size() > 1) channels_->ranks.abort(static_cast<int>(status));
  std::_Exit(static_cast<int>(status));
}

}  // namespace figlearn
