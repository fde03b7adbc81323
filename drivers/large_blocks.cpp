// A fit makes and frees many large matrices, and the kernel's work on their fresh pages takes a fifth of its
// time. Using freed blocks again, and huge pages for the new ones, spares most of that. The linker sends this
// program's own allocations here.

#include <malloc.h>
#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <utility>

#include "linalg/runtime.hpp"

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)
extern "C" {
void* __real_malloc(std::size_t bytes);
void* __real_calloc(std::size_t count, std::size_t size);
void __real_free(void* block);
int __real_malloc_trim(std::size_t kept);
}

namespace {

void* in_huge_pages(void* block, std::size_t bytes) {
  constexpr std::size_t huge_page = 2 << 20;
  if (block == nullptr) return block;
  const std::size_t before = -reinterpret_cast<std::uintptr_t>(block) % huge_page;
  // It is only advice, which a kernel may refuse.
  madvise(static_cast<char*>(block) + before, (bytes - before) / huge_page * huge_page, MADV_HUGEPAGE);
  return block;
}

/// A few freed blocks. They are given up before a new one is made, so they add little to the peak.
class SpareBlocks {
 public:
  /// Null if none is large enough, and then all are freed.
  void* take(std::size_t bytes) {
    const std::lock_guard lock(mutex_);
    std::ranges::sort(blocks_, {}, malloc_usable_size);
    auto* const fitting = std::ranges::lower_bound(blocks_, bytes, {}, malloc_usable_size);
    if (fitting != blocks_.end()) return std::realloc(std::exchange(*fitting, nullptr), bytes);
    for (void*& block : blocks_) __real_free(std::exchange(block, nullptr));
    return nullptr;
  }

  void keep(void* block) {
    const std::lock_guard lock(mutex_);
    __real_free(std::exchange(*std::ranges::min_element(blocks_, {}, malloc_usable_size), block));
  }

 private:
  std::mutex mutex_;
  std::array<void*, 6> blocks_{};
};

constinit SpareBlocks spare_blocks;

}  // namespace

extern "C" {

void* __wrap_malloc(std::size_t bytes) {
  if (bytes < figlearn::large_block) return __real_malloc(bytes);
  void* const block = spare_blocks.take(bytes);
  return block != nullptr ? block : in_huge_pages(__real_malloc(bytes), bytes);
}

void* __wrap_calloc(std::size_t count, std::size_t size) {
  std::size_t bytes = 0;
  if (__builtin_mul_overflow(count, size, &bytes) || bytes < figlearn::large_block)
    return __real_calloc(count, size);
  void* const block = spare_blocks.take(bytes);
  return block != nullptr ? std::memset(block, 0, bytes) : in_huge_pages(__real_calloc(count, size), bytes);
}

int __wrap_malloc_trim(std::size_t kept) {
  spare_blocks.take(SIZE_MAX);
  return __real_malloc_trim(kept);
}

void __wrap_free(void* block) {
  if (malloc_usable_size(block) < figlearn::large_block) return __real_free(block);
  spare_blocks.keep(block);
}
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)
