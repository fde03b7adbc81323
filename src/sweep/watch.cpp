#include "sweep/watch.hpp"

// Boost.MPI defines this itself, and without the value that CMake gives it.
#undef OMPI_SKIP_MPICXX

#include <fmt/format.h>

#include <boost/mpi/communicator.hpp>
#include <list>

#include "base/periodic.hpp"
#include "sweep/messages.hpp"

namespace figlearn {

class Watch::Ring {
 public:
  Ring() {
    ticking_.emplace(tick, [this] { take_turn(); });
  }

  void leave() {
    ticking_.reset();
    sending_.push_back(ranks_.isend(next_, farewell_tag));
    for (Backoff backoff; listen(), !has_heard_farewell_ || !sending_.empty();) {
      const std::chrono::microseconds pause = backoff.next();
      std::this_thread::sleep_for(pause);
      count_silence(pause);
    }
  }

 private:
  static constexpr std::chrono::milliseconds tick{200};
  static constexpr int ticks_in_a_beat = 5;
  static constexpr std::chrono::seconds silence_of_the_dead{20};
  /// `World` uses 0.
  static constexpr int beat_tag = 1;
  static constexpr int farewell_tag = 2;

  void take_turn() {
    if (++ticks_ % ticks_in_a_beat == 0) sending_.push_back(ranks_.isend(next_, beat_tag));
    listen();
    if (!has_heard_farewell_) count_silence(tick);
  }

  void listen() {
    sending_.remove_if([](boost::mpi::request& request) { return request.test().has_value(); });
    // The farewell is looked for first, so that no beat before it is left unread.
    const bool has_farewell = ranks_.iprobe(previous_, farewell_tag).has_value();
    for (; ranks_.iprobe(previous_, beat_tag); silence_ = {}) ranks_.recv(previous_, beat_tag);
    if (!has_farewell) return;
    ranks_.recv(previous_, farewell_tag);
    has_heard_farewell_ = true;
  }

  /// By this rank's own pauses and not by the clock, so that a job may be suspended as a whole.
  void count_silence(std::chrono::microseconds pause) {
    silence_ += pause;
    if (silence_ < silence_of_the_dead) return;
    fmt::print(
        stderr,
        "figlearn: rank {} has been silent for {} s, so the run ends. The finished trials are saved; run "
        "the same command to go on.\n",
        has_heard_farewell_ ? next_ : previous_, silence_of_the_dead.count());
    ranks_.abort(static_cast<int>(ExitStatus::can_continue));
  }

  boost::mpi::communicator ranks_;
  int next_ = (ranks_.rank() + 1) % ranks_.size();
  int previous_ = (ranks_.rank() + ranks_.size() - 1) % ranks_.size();
  std::list<boost::mpi::request> sending_;
  std::size_t ticks_ = 0;
  std::chrono::microseconds silence_{};
  bool has_heard_farewell_ = false;
  std::optional<Periodic> ticking_;
};

Watch::Watch() : ring_(std::make_unique<Ring>()) {}

Watch::~Watch() {
  ring_->leave();
}

}  // namespace figlearn
