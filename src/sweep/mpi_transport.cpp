#include <mpi.h>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <list>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "sweep/transport.hpp"
#include "sweep/watch.hpp"

namespace figlearn {
namespace {

// MPI ends the job at any error, so no call's result is checked.
class MpiTransport : public Transport {
 public:
  explicit MpiTransport(double patience) {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    int level = 0;
    MPI_Query_thread(&level);
    // A process on its own passes no messages.
    allows_two_threads_ = size_ == 1 || level == MPI_THREAD_MULTIPLE;
    if (size_ > 1 && allows_two_threads_) watch_.emplace(patience);
    gather_hosts();
  }

  int rank() const override { return rank_; }
  int size() const override { return size_; }
  const std::vector<Host>& hosts() const override { return hosts_; }
  bool allows_two_threads() const override { return allows_two_threads_; }

  void send(int rank, std::string message) override {
    if (message.size() > std::numeric_limits<int>::max())
      throw std::runtime_error("a message of " + format_bytes(message.size()) + " is too large for MPI");
    Sending& sending = sending_.emplace_back(Sending{std::move(message), MPI_REQUEST_NULL});
    // NOLINTNEXTLINE(clang-analyzer-optin.mpi.MPI-Checker): `is_sending` ends the request.
    MPI_Isend(sending.message.data(), static_cast<int>(sending.message.size()), MPI_BYTE, rank, tag,
              MPI_COMM_WORLD, &sending.request);
  }

  bool is_sending() override {
    sending_.remove_if([](Sending& sending) { return has_ended(sending.request); });
    return !sending_.empty();
  }

  std::optional<std::string> receive() override {
    if (size_ == 1) return std::nullopt;
    is_sending();
    int has_come = 0;
    MPI_Status arrival;
    // A probe looks before it moves messages along, so only the second sees what came since the last call.
    for (int probes = 0; probes < 2 && has_come == 0; ++probes)
      MPI_Iprobe(MPI_ANY_SOURCE, tag, MPI_COMM_WORLD, &has_come, &arrival);
    if (has_come == 0) return std::nullopt;
    int length = 0;
    MPI_Get_count(&arrival, MPI_BYTE, &length);
    std::string message(length, '\0');
    MPI_Recv(message.data(), length, MPI_BYTE, arrival.MPI_SOURCE, tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return message;
  }

  [[noreturn]] void abort(ExitStatus status) override {
    std::fflush(nullptr);
    if (size_ > 1) MPI_Abort(MPI_COMM_WORLD, static_cast<int>(status));
    std::_Exit(static_cast<int>(status));
  }

 private:
  static constexpr int tag = 0;

  struct Sending {
    std::string message;
    MPI_Request request;
  };

  static bool has_ended(MPI_Request& request) {
    int ended = 0;
    MPI_Test(&request, &ended, MPI_STATUS_IGNORE);
    return ended != 0;
  }

  void gather_hosts() {
    struct {
      std::array<char, MPI_MAX_PROCESSOR_NAME> name;
      double memory;
      std::array<char, 4096> devices;
    } own{{}, node_memory_limit(), {}};
    join(visible_devices(), ",").copy(own.devices.data(), own.devices.size() - 1);
    int length = 0;
    MPI_Get_processor_name(own.name.data(), &length);
    std::vector<decltype(own)> all(rank_ == 0 ? size_ : 0);
    MPI_Gather(&own, sizeof own, MPI_BYTE, all.data(), sizeof own, MPI_BYTE, 0, MPI_COMM_WORLD);
    for (const auto& host : all) {
      hosts_.push_back({host.name.data(), host.memory, split(host.devices.data(), ',')});
      std::erase(hosts_.back().devices, "");
    }
  }

  int rank_ = 0;
  int size_ = 1;
  bool allows_two_threads_ = true;
  std::vector<Host> hosts_;
  std::list<Sending> sending_;
  std::optional<Watch> watch_;
};

}  // namespace

std::unique_ptr<Transport> join_mpi_ranks(double patience) {
  return std::make_unique<MpiTransport>(patience);
}

}  // namespace figlearn
