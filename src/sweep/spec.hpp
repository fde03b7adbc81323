#pragma once

#include <filesystem>
#include <string>

#include "sweep/contents_cache.hpp"

namespace figlearn {

inline constexpr std::size_t max_trials = 100'000'000;
/// A kept trial has to fit in one MPI message.
inline constexpr std::size_t max_kept_nodes = 4000;

struct Spec {
  /// UTF-8 with Unix line ends, however the file was saved.
  std::string text;
  Plan plan;
  ContentsCache contents;
  /// The spec itself, its sources' files and the files of its users' code. No output may replace one.
  std::vector<std::filesystem::path> inputs;
  /// For each choice that cannot run on this machine, by axis and place, the whole message that says so.
  std::map<std::pair<Axis, std::size_t>, std::string> unavailable;
};

/// Throws InputError with the file, the line, the key and the likely fix.
Spec read_spec(const std::filesystem::path& path);

/// `path` names the text in messages, and its folder holds the files that it names.
Spec parse_spec(std::string_view text, const std::filesystem::path& path);

}  // namespace figlearn
