#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "store/results.hpp"
#include "sweep/columns.hpp"

namespace figlearn {

/// A way to sort trials into groups: by the value of one column.
struct Factor {
  /// The level of a trial that belongs to no group.
  static constexpr std::uint32_t left_out = std::numeric_limits<std::uint32_t>::max();

  std::string name;
  /// Absent for `repeat`.
  std::optional<Axis> axis;
  /// Numbers ascend, and other values keep the spec's order. Empty where the parameter does not apply.
  std::vector<std::string> levels;
  /// The levels' values, with NaN where the parameter does not apply. Empty unless the column is numeric.
  std::vector<double> numbers;
  /// For each choice on the axis, or each repeat, an index into `levels`.
  std::vector<std::uint32_t> level_of_choice;
  /// What people read in place of an empty level, such as "none" for the filter of a data set.
  std::string blank = {};

  const std::string& text(std::size_t level) const { return levels[level].empty() ? blank : levels[level]; }
  std::uint32_t level(const Trial& trial) const {
    return level_of_choice[axis ? trial.choices[*axis] : trial.repeat];
  }
};

/// The choice's plain name. Commands and functions share theirs, so each goes by its label or its command
/// line.
std::string family_name(const Choice& choice);

/// The finished trials of a sweep, or some of them. It refers to the results, which must outlive it.
class TrialSet {
 public:
  /// The conditions are those of `--only`. Throws InputError with the likely fix.
  explicit TrialSet(const Results& results, const std::vector<std::string>& conditions = {});

  const Results& results() const { return *results_; }
  const Plan& plan() const { return results_->plan(); }
  const std::vector<std::string>& conditions() const { return conditions_; }
  const std::vector<const Row*>& rows() const { return rows_; }
  const std::vector<ParameterColumn>& columns() const { return columns_; }
  /// Whether any row has that choice on the axis.
  bool uses(Axis axis, std::size_t choice) const { return is_used_[axis][choice]; }
  const std::vector<bool>& used(Axis axis) const { return is_used_[axis]; }
  bool uses_any(Axis axis, const std::function<bool(const Choice&)>& test) const;
  bool has_datasets() const { return uses_any(graph_axis, is_dataset); }
  bool has_labels(Axis axis) const;

  /// In a mean. It is 1, unless a stopping rule gave the settings unequal repeats: then each setting weighs
  /// alike.
  double weight(const Trial& trial) const;

  /// The trials that pass the test.
  TrialSet where(const std::function<bool(const Row&)>& test) const;

  /// Of "repeat", or a column that `find_column` knows. Its levels are those that the rows have.
  Factor factor(const std::string& column) const;
  /// Pools the choices that have one `family_name`.
  Factor families(Axis axis) const;

  /// One trial that did not fail for each input: each graph, filter and set of signals.
  const std::vector<const Row*>& one_per_input() const;

 private:
  void find_used_choices();
  void count_repeats();

  const Results* results_;
  std::vector<std::string> conditions_;
  std::vector<ParameterColumn> columns_;
  std::vector<const Row*> rows_;
  std::array<std::vector<bool>, all_axes.size()> is_used_;
  /// Under a stopping rule, the repeats that the rows have of each simulated setting.
  RepeatCounts repeats_;
  mutable std::optional<std::vector<const Row*>> one_per_input_;
};

/// Visits the trials that share an input: a graph, a filter and a set of signals. They keep their order.
void for_each_input(std::vector<const Row*> rows,
                    const std::function<void(std::span<const Row* const>)>& visit);

/// For a reader of means and intervals. None unless a stopping rule made the trials.
std::vector<std::string> notes_on_stopping(const TrialSet& trials);

/// Sentences that warn a reader if the trials are not the whole sweep, or are of two versions of some code.
std::vector<std::string> caveats(const TrialSet& trials);

}  // namespace figlearn
