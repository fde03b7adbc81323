#include "learn_ranks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <thread>
#include <utility>

#include "base/launcher.hpp"
#include "base/progress.hpp"
#include "command.hpp"
#include "linalg/runtime.hpp"

namespace figlearn {
namespace {

/// MPI's own waits spin. False if the time ran out.
bool sleep_until_done(MPI_Request& request, double seconds = INFINITY) {
  const Clock::time_point start = Clock::now();
  while (seconds_since(start) < seconds) {
    int is_done = 0;
    MPI_Test(&request, &is_done, MPI_STATUS_IGNORE);
    if (is_done != 0) return true;
    std::this_thread::sleep_for(std::chrono::duration<double>(std::min(seconds_since(start) / 20, 0.02)));
  }
  return false;
}

}  // namespace

LearnRanks::LearnRanks(bool is_distributed) : ranks_(is_distributed ? Ranks(MPI_COMM_WORLD) : Ranks()) {
  if (ranks_.size() > 1) {
    MPI_Comm_dup(MPI_COMM_WORLD, &control_);
  } else if (is_distributed && launched_tasks() > 1) {
    throw InputError(
        fmt::format("the launcher started {} separate copies, not MPI ranks; use srun --mpi={} (see srun "
                    "--mpi=list), or the launcher of {}",
                    launched_tasks(), mpi_lacks_pmix() ? "pmi2" : "pmix", mpi_version()));
  }
}

LearnRanks::~LearnRanks() {
  if (control_ != MPI_COMM_NULL) MPI_Comm_free(&control_);
}

bool LearnRanks::settle_call(bool are_needed) {
  if (ranks_.size() == 1 || std::exchange(is_call_settled_, true)) return false;
  int word = are_needed ? 1 : 0;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibcast(&word, 1, MPI_INT, 0, control_, &request);
  sleep_until_done(request);
  return word != 0;
}

ExitStatus LearnRanks::run(const std::function<void()>& lead, const std::function<void()>& help) {
  // A foreseen fault is thrown on all ranks at once. After any other, some never come.
  constexpr double patience = 10;
  std::exception_ptr fault;
  try {
    if (ranks_.is_first()) {
      lead();
    } else if (settle_call(false)) {
      help();
    }
  } catch (const std::exception&) {
    fault = std::current_exception();
  }
  const auto report = [&] {
    return static_cast<int>(report_faults([&] {
      if (fault) std::rethrow_exception(fault);
      return ExitStatus::done;
    }));
  };
  if (ranks_.size() == 1) return static_cast<ExitStatus>(report());

  settle_call(false);
  int reporter = fault ? ranks_.rank() : ranks_.size();
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, &reporter, 1, MPI_INT, MPI_MIN, control_, &request);
  // Of many that wait in vain, the first is to speak.
  const double stagger = static_cast<double>(ranks_.rank()) / ranks_.size();
  if (!sleep_until_done(request, fault ? patience * (1 + stagger / 2) : INFINITY))
    MPI_Abort(MPI_COMM_WORLD, report());
  if (reporter == ranks_.size()) return ExitStatus::done;
  int status = reporter == ranks_.rank() ? report() : 0;
  MPI_Bcast(&status, 1, MPI_INT, reporter, control_);
  return static_cast<ExitStatus>(status);
}

}  // namespace figlearn
