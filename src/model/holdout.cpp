#include "model/holdout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <utility>

#include "base/errors.hpp"
#include "stats/hiding.hpp"

namespace figlearn {
namespace {

/// Divides a table's rows in the same way at every pass, and keeps none.
class Division {
 public:
  enum Part { training, held, unused };

  Division(const Observations& table, const HoldoutDesign& design) : table_(table), seed_(design.seed) {
    std::vector<bool> has_value(table.columns.size());
    std::vector<std::size_t> rows_by_values(table.columns.size() + 1);
    table.rows([&](std::span<const double> row) {
      ++rows_by_values[count_values(row)];
      for (std::size_t j = 0; j < row.size(); ++j) has_value[j] = has_value[j] || !is_gap(row[j]);
    });
    const auto full_row = static_cast<std::size_t>(std::count(has_value.begin(), has_value.end(), true));
    if (design.complete_rows_only) fewest_values_ = std::max<std::size_t>(full_row, 1);
    for (std::size_t values = 1; values < rows_by_values.size(); ++values) {
      (values >= fewest_values_ ? rows_ : incomplete_rows_) += rows_by_values[values];
    }
    const double share_of_rows = std::round(design.held_out_share * static_cast<double>(rows_));
    held_out_ = static_cast<std::size_t>(std::max(1.0, share_of_rows));
    if (rows_ < held_out_ + fewest_training_rows) {
      throw InputError(fmt::format("{}: {} {}rows are too few to hold out {} and learn from at least {}",
                                   table.name, rows_, design.complete_rows_only ? "complete " : "", held_out_,
                                   fewest_training_rows));
    }
  }

  /// Of the row being visited.
  std::string label() const { return table_.row_label(); }
  std::size_t held_out() const { return held_out_; }
  std::size_t incomplete_rows() const { return incomplete_rows_; }

  /// Calls visit(row, its number from 1, its part) for every row. Selection sampling: Knuth's Algorithm S.
  template <typename Visit>
  void for_each_row(Visit visit) const {
    Random random(seed_, row_stream);
    std::size_t number = 0;
    std::size_t left = rows_;
    std::size_t wanted = held_out_;
    table_.rows([&](std::span<const double> row) {
      ++number;
      if (std::cmp_less(count_values(row), fewest_values_) || left == 0) return visit(row, number, unused);
      const bool is_held_out = random.below(left--) < wanted;
      if (is_held_out) --wanted;
      visit(row, number, is_held_out ? held : training);
    });
  }

 private:
  const Observations& table_;
  std::uint64_t seed_;
  std::size_t fewest_values_ = 1;
  std::size_t rows_ = 0;
  std::size_t incomplete_rows_ = 0;
  std::size_t held_out_ = 0;
};

/// The row with a share of its nodes' values left: at least one is hidden, and one is kept if there are two.
Array hide_values(std::span<const double> row, const Columns& columns, double known_share, Random& random) {
  Indices order = random_order(columns.nodes.size(), random);
  for (Index& place : order) place = columns.nodes[place];
  const Index values = (!columns.of_nodes(row).isNaN()).count();
  const Index kept = std::min(std::max(1L, std::lround(known_share * values)), values - 1);
  return with_first_values(as_array(row), order, kept);
}

void score_estimators(const Division& division, const HoldoutDesign& design, Holdout& holdout,
                      Monitor& monitor) {
  const Model& model = holdout.training.model;
  std::deque<TableFiller> fillers;
  for (const std::string_view name : estimator_names)
    fillers.emplace_back(model, FillPlan{find_estimator(name), design.seed}, true);
  std::vector<FillRecord> records(fillers.size(), FillRecord(model.columns));
  Random random(design.seed, mask_stream);
  double done = 0;
  division.for_each_row([&](std::span<const double> truth, std::size_t number, Division::Part part) {
    if (part != Division::held) return;
    monitor.step(done++ / static_cast<double>(division.held_out()));
    const Array known = hide_values(truth, model.columns, design.known_share, random);
    for (std::size_t e = 0; e < fillers.size(); ++e) {
      fillers[e].add(values_of(known), division.label());
      records[e].add(fillers[e].take(), number, truth);
    }
  });
  for (std::size_t e = 0; e < records.size(); ++e) holdout.add({static_cast<Estimator>(e)}, records[e]);
}

}  // namespace

void Holdout::add(const FillPlan& plan, const FillRecord& record) {
  errors.push_back(record.tally().result(plan.name()));
  if (errors.size() > 1) return;
  rows = record.tally().rows();
  hidden_values = record.tally().values();
  examples = record.examples();
  series = record.series(plan);
}

Holdout run_holdout(const Observations& table, const Learner& learner, const HoldoutDesign& design,
                    StageMonitor& monitor) {
  monitor.begin("counting the rows of " + table.name);
  const Division division(table, design);
  const RowSource training_rows = [&](const RowSink& sink) {
    // Empty rows keep the others' numbers and times.
    const Array empty = Array::Constant(std::ssize(table.columns), gap_value);
    division.for_each_row([&](std::span<const double> row, std::size_t, Division::Part part) {
      sink(part == Division::training ? row : values_of(empty));
    });
  };
  Holdout holdout;
  holdout.training = train(table.with_rows(training_rows), learner, monitor);
  holdout.incomplete_rows = division.incomplete_rows();
  monitor.begin("filling the rows held out");
  score_estimators(division, design, holdout, monitor);
  return holdout;
}

}  // namespace figlearn
