// How the tuned path runs: the same bits every time, and nothing allocated or left behind.
#include <atomic>
#include <cstddef>
#include <cstdlib>
#include <cstring>
#include <limits>
#include <new>

#include "base/errors.hpp"
#include "learn/figlearn/cases.hpp"
#include "learn/figlearn/instruction_set.hpp"
#include "learn/registry.hpp"
#include "linalg/runtime.hpp"

namespace {
std::atomic<std::size_t> allocations = 0;
}

// Eigen goes past operator new to malloc, which the compiler turns into calloc for a matrix of zeros.
// Being hidden, these two serve our own code and not the shared libraries.
[[gnu::visibility("hidden")]] void* counted_malloc(std::size_t bytes) noexcept __asm__("malloc");
[[gnu::visibility("hidden")]] void* counted_calloc(std::size_t count, std::size_t size) noexcept
    __asm__("calloc");

void* counted_malloc(std::size_t bytes) noexcept {
  ++allocations;
  void* memory = nullptr;
  return posix_memalign(&memory, alignof(std::max_align_t), bytes) == 0 ? memory : nullptr;
}

void* counted_calloc(std::size_t count, std::size_t size) noexcept {
  void* memory = counted_malloc(count * size);
  return memory != nullptr ? std::memset(memory, 0, count * size) : nullptr;
}

void* operator new(std::size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
  return std::malloc(std::max<std::size_t>(bytes, 1));
}

void* operator new(std::size_t bytes) {
  void* memory = operator new(bytes, std::nothrow);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

void operator delete(void* memory) noexcept {
  std::free(memory);
}

void operator delete(void* memory, std::size_t /*bytes*/) noexcept {
  std::free(memory);
}

namespace figlearn::wasserstein {
namespace {

Estimate watched_fit(const Case& drawn, const std::vector<std::string>& settings, Monitor& monitor) {
  const Method& method = find_method("figlearn");
  return run_method(method, {drawn.moments}, parse_settings(method.options, settings), monitor);
}

struct AllocationWatch : Monitor {
  void step(double /*fraction*/) override {
    if (first == 0) first = allocations;
    last = allocations;
  }

  std::size_t first = 0;
  std::size_t last = 0;
};

TEST(Execution, TheTunedLoopAllocatesNothing) {
  const Case drawn = draw_case(20, 100);
  AllocationWatch tuned;
  AllocationWatch plain;
  watched_fit(drawn, {"iterations=250"}, tuned);
  watched_fit(drawn, {"iterations=2", "path=plain"}, plain);
  EXPECT_EQ(tuned.last, tuned.first);
  EXPECT_GT(plain.last, plain.first);
  const std::size_t before = allocations;
  laplacian(drawn.graph);
  EXPECT_GT(allocations, before) << "Eigen's allocations must count too";
}

TEST(Execution, GivesTheSameBitsWhateverRanBefore) {
  const Case drawn = draw_case(33, 100);
  for (const char* path : {"path=tuned", "path=plain"}) {
    const Estimate first = run_method("figlearn", {drawn.moments}, {"iterations=150", path});
    std::vector<Array> litter;
    for (Index size = 1; size < 3000; size += 7) litter.emplace_back(Array::Constant(size, NAN));
    std::erase_if(litter, [](const Array& block) { return block.size() % 3 != 0; });
    run_method("figlearn", {draw_case(50, 100).moments}, {"iterations=20", path});
    const Estimate second = run_method("figlearn", {drawn.moments}, {"iterations=150", path});
    EXPECT_TRUE(identical(first.weights, second.weights));
    EXPECT_TRUE(identical(first.loss, second.loss));
  }
}

// BLAS may sum in another order on more threads, so the exact solves can differ by rounding.
TEST(Execution, ThreadsGiveTheSameFit) {
  const Case drawn = draw_case(130, 500, "heat", 0.1);
  const Estimate alone = run_method("figlearn", {drawn.moments}, {"iterations=15"});
  use_threads(2);
  const Estimate shared = run_method("figlearn", {drawn.moments}, {"iterations=15"});
  const Estimate again = run_method("figlearn", {drawn.moments}, {"iterations=15"});
  use_threads(1);
  EXPECT_LT(largest_difference(alone.loss, shared.loss), 1e-4);
  EXPECT_TRUE(identical(shared.weights, again.weights));
}

TEST(Execution, AMonitorCanEndAFitWhichLeavesDenormalsAsTheyWere) {
  struct Halfway {};
  struct Impatient : Monitor {
    void step(double fraction) override {
      if (fraction >= 0.5) throw Halfway();
    }
  } monitor;
  EXPECT_THROW(watched_fit(draw_case(6, 50), {"iterations=20"}, monitor), Halfway);
  const volatile float least_normal = std::numeric_limits<float>::min();
  EXPECT_GT(least_normal / 2, 0);
}

TEST(Execution, TheEnvironmentCanChooseTheInstructionSet) {
  constexpr const char* variable = "FIGLEARN_INSTRUCTION_SET";
  for (const Kernels& kernels : available_kernels()) {
    setenv(variable, kernels.instruction_set, 1);
    EXPECT_EQ(instruction_set(), kernels.instruction_set);
  }
  setenv(variable, "mmx", 1);
  EXPECT_THROW(instruction_set(), InputError);
  unsetenv(variable);
  EXPECT_EQ(instruction_set(), available_kernels().front().instruction_set);
}

}  // namespace
}  // namespace figlearn::wasserstein
