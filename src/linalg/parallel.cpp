#include "linalg/parallel.hpp"

#include <atomic>
#include <future>

#include "linalg/blas_library.hpp"
#include "linalg/runtime.hpp"
#include "linalg/serial_blas.hpp"

namespace figlearn {
namespace {

std::atomic<bool> are_threads_busy = false;
std::atomic<int> serial_scopes = 0;

/// The threads of a fit, taken from BLAS for as long as this lives. None if they are taken already.
class BorrowedThreads {
 public:
  BorrowedThreads() : are_ours_(!are_threads_busy.exchange(true)) {}
  ~BorrowedThreads() {
    if (are_ours_) are_threads_busy = false;
  }
  BorrowedThreads(const BorrowedThreads&) = delete;
  BorrowedThreads& operator=(const BorrowedThreads&) = delete;

  Index count() const { return are_ours_ ? static_cast<Index>(thread_count()) : 1; }

 private:
  SerialBlas serial_;
  bool are_ours_;
};

}  // namespace

SerialBlas::SerialBlas() {
  if (serial_scopes++ == 0 && thread_count() > 1) set_blas_threads(1);
}

SerialBlas::~SerialBlas() {
  if (--serial_scopes == 0 && thread_count() > 1) set_blas_threads(static_cast<int>(thread_count()));
}

void in_parallel(Index count, const std::function<void(Index)>& work) {
  if (count <= 1 || thread_count() == 1) {
    for (Index k = 0; k < count; ++k) work(k);
    return;
  }
  std::atomic<Index> next = 0;
  const auto take_turns = [&] {
    try {
      for (Index k = next++; k < count; k = next++) work(k);
    } catch (...) {
      next = count;
      throw;
    }
  };
  const BorrowedThreads threads;
  std::vector<std::future<void>> others(std::min(count, threads.count()) - 1);
  // Where the system grants no more threads, the work is deferred.
  for (auto& other : others) {
    other = std::async(std::launch::async | std::launch::deferred, [&] {
      set_blas_threads_of_this_thread(1);
      take_turns();
    });
  }
  take_turns();
  for (auto& other : others) other.get();
}

void in_runs(Index count, Index size, const std::function<void(Index, Index)>& work) {
  constexpr Index values_a_run = 1 << 17;  // Starting a thread takes about as long as a pass over so many.
  const Index length = std::max<Index>(1, values_a_run / std::max<Index>(size, 1));
  if (count <= length) return work(0, count);
  in_parallel((count + length - 1) / length,
              [&](Index run) { work(run * length, std::min(length, count - run * length)); });
}

}  // namespace figlearn
