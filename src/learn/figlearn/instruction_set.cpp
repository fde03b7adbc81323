#include "learn/figlearn/instruction_set.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cctype>
#include <cstdlib>
#include <string_view>

#include "base/errors.hpp"
#include "learn/figlearn/tuned/kernels.hpp"

namespace figlearn {
namespace {

/// So that "avx512" is "AVX-512".
std::string letters_and_digits(std::string_view name) {
  std::string result;
  for (const unsigned char letter : name) {
    if (std::isalnum(letter) != 0) result += static_cast<char>(std::tolower(letter));
  }
  return result;
}

}  // namespace

const wasserstein::Kernels& wasserstein::chosen_kernels() {
  const char* wanted = std::getenv("FIGLEARN_INSTRUCTION_SET");
  if (wanted == nullptr || *wanted == '\0') return available_kernels().front();
  std::vector<std::string_view> names;
  for (const Kernels& kernels : available_kernels()) {
    if (letters_and_digits(kernels.instruction_set) == letters_and_digits(wanted)) return kernels;
    names.emplace_back(kernels.instruction_set);
  }
  throw InputError(fmt::format("FIGLEARN_INSTRUCTION_SET is \"{}\", but this machine runs only {}", wanted,
                               fmt::join(names, ", ")));
}

std::string instruction_set() {
  return wasserstein::chosen_kernels().instruction_set;
}

}  // namespace figlearn
