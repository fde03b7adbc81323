#include "sweep/request.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

namespace figlearn {
namespace {

struct AskedBlock {
  const Request* request;
  const Request::Block* block;
  /// Of the setting at hand.
  std::uint32_t repeats = 0;

  bool covers(const SettingKeys& keys) const {
    return std::ranges::all_of(
        all_axes, [&](Axis axis) { return std::ranges::binary_search(block->keys[axis], keys[axis]); });
  }

  bool asks(std::uint32_t repeat, TrialId id) const {
    const auto passes = [](const std::vector<std::uint64_t>& only, std::uint64_t value) {
      return only.empty() || std::ranges::binary_search(only, value);
    };
    return repeat < repeats && passes(request->only_repeats, repeat) && passes(request->only_ids, id);
  }
};

void visit_repeats(const SettingKeys& keys, std::vector<AskedBlock>& covering,
                   const std::function<void(const AskedTrial&)>& visit) {
  std::uint32_t repeats = 0;
  for (AskedBlock& asked : covering) {
    asked.repeats = std::min(asked.block->repeats, count_for(asked.request->due, keys, UINT32_MAX));
    repeats = std::max(repeats, asked.repeats);
  }
  for (std::uint32_t repeat = 0; repeat < repeats; ++repeat) {
    AskedTrial trial{trial_id(keys, repeat)};
    bool is_asked = false;
    for (const AskedBlock& asked : covering) {
      if (!asked.asks(repeat, trial.id)) continue;
      is_asked = true;
      if (!asked.request->part.holds(keys, repeat)) continue;
      trial.is_in_part = true;
      trial.is_to_keep = trial.is_to_keep || repeat < asked.request->kept_repeats;
      trial.own_scores = std::max(trial.own_scores, asked.request->own_scores);
    }
    if (is_asked) visit(trial);
  }
}

}  // namespace

void for_each_setting(std::uint64_t source, const Request::Block& block,
                      const std::function<void(const SettingKeys&)>& visit) {
  for (const std::uint64_t filter : block.keys[filter_axis]) {
    for (const std::uint64_t method : block.keys[method_axis]) {
      for (const std::uint64_t signals : block.keys[signals_axis]) visit({source, filter, method, signals});
    }
  }
}

void restrict_to(const Plan& plan, Request& request) {
  std::array<std::unordered_map<std::uint64_t, std::size_t>, all_axes.size()> places;
  for (const Axis axis : all_axes) {
    for (const Choice& choice : plan.axes[axis]) places[axis].emplace(choice.key, places[axis].size());
  }
  for (Request::Block& block : request.blocks) {
    for (const Axis axis : all_axes)
      std::erase_if(block.keys[axis], [&](std::uint64_t key) { return !places[axis].contains(key); });
    for (const std::uint64_t key : block.keys[graph_axis])
      block.repeats = std::min(block.repeats, plan.repeats_of(places[graph_axis].at(key)));
  }
  request.kept_repeats = std::min(request.kept_repeats, plan.kept_repeats);
  request.own_scores = std::min(request.own_scores, plan.scores.size());
}

void for_each_asked(const std::vector<Request>& requests,
                    const std::function<void(const AskedTrial&)>& visit) {
  std::map<std::uint64_t, std::vector<AskedBlock>> blocks_of_source;
  for (const Request& request : requests) {
    for (const Request::Block& block : request.blocks) {
      for (const std::uint64_t key : block.keys[graph_axis])
        blocks_of_source[key].push_back({&request, &block});
    }
  }
  std::vector<AskedBlock> covering;
  for (const auto& entry : blocks_of_source) {
    for (const AskedBlock& asked : entry.second) {
      for_each_setting(entry.first, *asked.block, [&](const SettingKeys& keys) {
        covering = entry.second;
        std::erase_if(covering, [&](const AskedBlock& other) { return !other.covers(keys); });
        // The first block that has a setting speaks for all of them.
        if (covering.front().block == asked.block) visit_repeats(keys, covering, visit);
      });
    }
  }
}

}  // namespace figlearn
