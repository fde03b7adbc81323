#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/parameters.hpp"

namespace figlearn::host {

/// What a spec says of a user's function.
struct Function {
  /// From the spec's folder.
  std::string file;
  std::string name;
  /// A program and its first arguments.
  std::vector<std::string> interpreter;
  /// The options by name, each encoded as in wire.hpp.
  std::map<std::string, std::string> arguments;
};

/// Below 2³¹, which every language takes. No two repeats of one `hash` share a seed.
inline std::uint32_t seed_for(std::uint64_t hash, std::uint32_t repeat) {
  constexpr std::uint64_t odd_stride = 0x9e3779b1;
  return (hash + repeat * odd_stride) & 0x7fffffff;
}

/// How one trial runs a user's code.
struct Setting {
  /// The spec's, in which the code starts.
  std::filesystem::path folder;
  /// Empty for a command.
  const Function& function;
  std::uint32_t seed = 0;
  std::size_t threads = 1;
  /// The value of CUDA_VISIBLE_DEVICES, if it is not to stay as it is.
  std::optional<std::string> devices = {};
  double most_seconds = unbounded;
  double most_memory = unbounded;
  /// The file for what the code prints, or empty.
  std::filesystem::path log = {};
  /// The code has this process's own input and output.
  bool is_in_foreground = false;
  /// Called as the code runs. It may end that by throwing.
  std::function<void()> tick = [] {};
};

}  // namespace figlearn::host
