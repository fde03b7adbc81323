#include "linalg/parallel.hpp"

#include <atomic>
#include <future>

#include "linalg/runtime.hpp"

namespace figlearn {

void in_parallel(Index count, const std::function<void(Index)>& work) {
  std::atomic<Index> next = 0;
  const auto take_turns = [&] {
    for (Index k = next++; k < count; k = next++) work(k);
  };
  std::vector<std::future<void>> others(std::clamp<Index>(count, 1, static_cast<Index>(thread_count())) - 1);
  for (auto& other : others) other = std::async(std::launch::async, take_turns);
  take_turns();
  for (auto& other : others) other.get();
}

}  // namespace figlearn
