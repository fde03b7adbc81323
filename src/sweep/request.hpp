#pragma once

#include <unordered_map>

#include "sweep/plan.hpp"

namespace figlearn {

/// One of the parts that `--shard` cuts a sweep into.
struct Part {
  std::uint64_t index = 0;
  std::uint64_t count = 1;
  /// A stopping rule has to see all the methods and repeats of a setting.
  bool has_whole_settings = false;

  bool operator==(const Part&) const = default;
  /// Otherwise the repeats go round the parts in turn, which evens out their work.
  bool holds(const SettingKeys& keys, std::uint32_t repeat) const {
    if (count == 1) return true;
    return (has_whole_settings ? inputs_id(keys) : trial_id(keys, 0) % count + repeat) % count == index;
  }
};

/// For each setting that a stopping rule governs, by its `inputs_id`, a number of repeats.
using RepeatCounts = std::unordered_map<std::uint64_t, std::uint32_t>;

inline std::uint32_t count_for(const RepeatCounts& counts, const SettingKeys& keys, std::uint32_t otherwise) {
  const auto found = counts.empty() ? counts.end() : counts.find(inputs_id(keys));
  return found == counts.end() ? otherwise : found->second;
}

/// The trials that one `run` asked for. It names choices by their keys, so it needs no spec and outlives a
/// change of one.
struct Request {
  /// Every combination of these keys, which ascend, with every repeat.
  struct Block {
    std::array<std::vector<std::uint64_t>, all_axes.size()> keys;
    std::uint32_t repeats = 0;

    bool operator==(const Block&) const = default;
  };

  /// No two share a trial.
  std::vector<Block> blocks;
  /// Ascending. Empty lists pass everything.
  std::vector<std::uint64_t> only_repeats;
  std::vector<TrialId> only_ids;
  Part part;
  std::uint32_t kept_repeats = 0;
  /// So many of the plan's scores, from the first.
  std::size_t own_scores = 0;
  /// How far the stopping rule has come. It follows from the results, and is not stored.
  RepeatCounts due = {};

  bool operator==(const Request&) const = default;
};

/// Takes out what the plan does not make.
void restrict_to(const Plan& plan, Request& request);

struct AskedTrial {
  TrialId id = 0;
  /// False if it was left to another shard.
  bool is_in_part = false;
  bool is_to_keep = false;
  std::size_t own_scores = 0;
};

void for_each_setting(std::uint64_t source, const Request::Block& block,
                      const std::function<void(const SettingKeys&)>& visit);

/// Visits each trial once, however many of the requests hold it.
void for_each_asked(const std::vector<Request>& requests,
                    const std::function<void(const AskedTrial&)>& visit);

}  // namespace figlearn
