#pragma once

#include "sweep/plan.hpp"

namespace figlearn {

/// One of the parts that `--shard` cuts a sweep into.
struct Part {
  std::uint64_t index = 0;
  std::uint64_t count = 1;

  bool operator==(const Part&) const = default;
  /// `first` is the id of the trial's repeat 0. The repeats go round the parts in turn, which evens out
  /// their work.
  bool holds(TrialId first, std::uint32_t repeat) const { return (first % count + repeat) % count == index; }
};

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

  bool operator==(const Request&) const = default;
};

/// Takes out what the plan does not make.
void restrict_to(const Plan& plan, Request& request);

struct AskedTrial {
  TrialId id = 0;
  /// False if it was left to another shard.
  bool is_in_part = false;
  bool is_to_keep = false;
};

/// Visits each trial once, however many of the requests hold it.
void for_each_asked(const std::vector<Request>& requests,
                    const std::function<void(const AskedTrial&)>& visit);

}  // namespace figlearn
