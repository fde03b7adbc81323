// A fit makes and frees many large matrices, and the kernel's work on their fresh pages takes a fifth of its
// time. Huge pages spare most of that. The linker sends this program's own allocations here.

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>

#include "linalg/runtime.hpp"

namespace {

void* in_huge_pages(void* block, std::size_t bytes) {
  constexpr std::size_t huge_page = 2 << 20;
  if (block == nullptr || bytes < figlearn::large_block) return block;
  const std::size_t before = -reinterpret_cast<std::uintptr_t>(block) % huge_page;
  // It is only advice, which a kernel may refuse.
  madvise(static_cast<char*>(block) + before, (bytes - before) / huge_page * huge_page, MADV_HUGEPAGE);
  return block;
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)
extern "C" {

void* __real_malloc(std::size_t bytes);
void* __real_calloc(std::size_t count, std::size_t size);

void* __wrap_malloc(std::size_t bytes) {
  return in_huge_pages(__real_malloc(bytes), bytes);
}

void* __wrap_calloc(std::size_t count, std::size_t size) {
  return in_huge_pages(__real_calloc(count, size), count * size);
}
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)
