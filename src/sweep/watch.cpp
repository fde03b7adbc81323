#include "sweep/watch.hpp"

#include <fmt/format.h>
#include <mpi.h>

#include "base/periodic.hpp"
#include "sweep/messages.hpp"

namespace figlearn {

class Watch::Ring {
 public:
  explicit Ring(double patience) : patience_(patience) {
    int rank = 0;
    int size = 1;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    next_ = (rank + 1) % size;
    previous_ = (rank + size - 1) % size;
    ticking_.emplace(tick, [this] { take_turn(); });
  }

  void leave() {
    ticking_.reset();
    send(farewell_tag);
    for (Backoff backoff; listen(), !has_heard_farewell_ || !sending_.empty();) {
      const std::chrono::microseconds pause = backoff.next();
      std::this_thread::sleep_for(pause);
      count_silence(pause);
    }
  }

 private:
  static constexpr std::chrono::milliseconds tick{200};
  static constexpr int ticks_in_a_beat = 5;
  /// Orders and reports use 0.
  static constexpr int beat_tag = 1;
  static constexpr int farewell_tag = 2;

  void take_turn() {
    if (++ticks_ % ticks_in_a_beat == 0) send(beat_tag);
    listen();
    if (!has_heard_farewell_) count_silence(tick);
  }

  void send(int tag) {
    // NOLINTNEXTLINE(clang-analyzer-optin.mpi.MPI-Checker): `listen` ends the request.
    MPI_Isend(nullptr, 0, MPI_BYTE, next_, tag, MPI_COMM_WORLD, &sending_.emplace_back());
  }

  bool hear(int tag) const {
    int has_come = 0;
    MPI_Iprobe(previous_, tag, MPI_COMM_WORLD, &has_come, MPI_STATUS_IGNORE);
    if (has_come != 0) MPI_Recv(nullptr, 0, MPI_BYTE, previous_, tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return has_come != 0;
  }

  void listen() {
    int have_left = 0;
    MPI_Testall(static_cast<int>(sending_.size()), sending_.data(), &have_left, MPI_STATUSES_IGNORE);
    if (have_left != 0) sending_.clear();
    // The farewell is looked for first, so that no beat before it is left unread.
    if (hear(farewell_tag)) has_heard_farewell_ = true;
    while (hear(beat_tag)) silence_ = {};
  }

  /// By this rank's own pauses and not by the clock, so that a job may be suspended as a whole.
  void count_silence(std::chrono::microseconds pause) {
    silence_ += pause;
    if (silence_ < patience_) return;
    fmt::print(
        stderr,
        "figlearn: rank {} has been silent for {} s, so the run ends. The finished trials are saved; run "
        "the same command to go on. If ranks may be paused for longer, raise --patience.\n",
        has_heard_farewell_ ? next_ : previous_, patience_.count());
    MPI_Abort(MPI_COMM_WORLD, static_cast<int>(ExitStatus::can_continue));
  }

  std::chrono::duration<double> patience_;
  int next_ = 0;
  int previous_ = 0;
  std::vector<MPI_Request> sending_;
  std::size_t ticks_ = 0;
  std::chrono::microseconds silence_{};
  bool has_heard_farewell_ = false;
  std::optional<Periodic> ticking_;
};

Watch::Watch(double patience) : ring_(std::make_unique<Ring>(patience)) {}

Watch::~Watch() {
  ring_->leave();
}

}  // namespace figlearn
