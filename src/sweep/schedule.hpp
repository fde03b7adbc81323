#pragma once

#include <memory>
#include <optional>

#include "learn/method.hpp"
#include "sweep/selection.hpp"

namespace figlearn {

struct ScheduledTrial {
  Trial trial;
  TrialId id = 0;
  Cost cost;
  /// The `contents_id` of its source.
  std::uint64_t contents = 0;
  bool in_shard = true;
  bool needs_gpu = false;
  /// The method's part of the cost.
  double fit_seconds = 0;
};

/// Makes the selected trials of all shards one at a time, the costly ones first. The trials on one file's
/// contents come together, so that no rank needs those twice. The plan and the selection must outlive it.
class Schedule {
 public:
  Schedule(const Plan& plan, const Selection& selection);

  std::optional<ScheduledTrial> next();

  /// Of each setting that these list, only the repeats from the one count up to the other. The other settings
  /// belong to the first round, for which `first` is empty.
  Schedule between(RepeatCounts first, RepeatCounts last) const;

  /// All its trials, in the form that a results file remembers.
  Request request() const;

  /// A sentence for each method that is left out of some filters, sources or sizes, since it cannot use them.
  const std::vector<std::string>& omissions() const { return omissions_; }

 private:
  /// A source with a method: these two decide most of what a trial costs.
  struct Pairing {
    std::uint32_t graph;
    std::uint32_t method;
    const Method* learner;
    /// Of the fit, on the most samples.
    Cost cost;
    std::uint64_t contents;
  };
  struct Cursor {
    std::size_t pairing = 0;
    std::size_t signals = 0;
    std::size_t filter = 0;
    std::uint32_t repeat = 0;
    /// Of the repeats; 0 until the cursor has entered the setting.
    std::uint32_t end = 0;
  };

  void list_usable_filters(std::uint32_t choice, const Method& method);
  Cost fit_cost(const Pairing& pairing, std::uint32_t signals) const;
  void order_pairings();
  void omit(std::string sentence);
  /// Moves to the next setting that has trials, unless the cursor is on one, and tells whether there is one.
  bool settle_cursor();
  Trial trial_at_cursor() const;
  void enter_setting();

  const Plan& plan_;
  const Selection& selection_;
  std::shared_ptr<const std::vector<Method>> methods_;
  std::vector<Pairing> pairings_;
  /// For each scope, those that are selected, with the most samples first.
  std::vector<std::vector<std::uint32_t>> signals_;
  /// For each method, whether it runs under each filter.
  std::vector<std::vector<bool>> usable_filters_;
  std::vector<std::string> omissions_;
  std::shared_ptr<const std::array<RepeatCounts, 2>> bounds_ =
      std::make_shared<std::array<RepeatCounts, 2>>();
  Cursor cursor_;
  Cost setting_cost_;
  double setting_fit_seconds_ = 0;
};

}  // namespace figlearn
