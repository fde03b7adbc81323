#include "report/blocks.hpp"

#include <algorithm>
#include <map>

#include "base/errors.hpp"
#include "report/settings.hpp"

namespace figlearn {
namespace {

/// Of tables with a row for each measure and a column for each method. Unlike RunningMean, it keeps the
/// infinite time of a failure.
struct MeanScores {
  Matrix sum;
  double count = 0;

  void add(const Matrix& scores) {
    if (count++ == 0) sum.setZero(scores.rows(), scores.cols());
    sum += scores;
  }
  Matrix mean() const { return sum / count; }
};

bool lacks_any(const Row& row, const std::vector<Measure>& measures) {
  return std::ranges::any_of(measures, [&](const Measure& measure) { return measure.is_lacking(row); });
}

std::string kind_of_block(const TrialSet& trials, const std::optional<Factor>& balance) {
  if (balance) return "a value of " + balance->name + ", averaged over its data sets or settings";
  const bool has_simulations =
      trials.uses_any(graph_axis, [](const Choice& source) { return !is_dataset(source); });
  if (!has_simulations) return "a data set";
  return trials.has_datasets() ? "a data set or a simulated setting" : "a simulated setting";
}

std::vector<std::string> absent_methods(const TrialSet& trials, const Factor& methods, std::size_t inputs) {
  std::vector<std::size_t> counts(methods.levels.size());
  for (const Row* row : trials.rows()) ++counts[methods.level(row->trial)];
  std::vector<std::string> names;
  for (std::size_t k = 0; k < counts.size(); ++k) {
    if (counts[k] < inputs) names.push_back(methods.levels[k]);
  }
  return names;
}

}  // namespace

Blocks find_blocks(const TrialSet& trials, const std::vector<Measure>& measures,
                   const std::optional<Factor>& balance) {
  for (const Measure& measure : measures) {
    if (!measure.worst)
      throw InputError(measure.name + " does not say which method is better, so it gives no ranks");
  }
  if (balance && balance->axis == method_axis)
    throw InputError("a block must hold every method, so ranks cannot be balanced over " + balance->name);
  Blocks blocks{trials.factor("method"), kind_of_block(trials, balance), measures};
  const std::size_t methods = blocks.methods.levels.size();
  blocks.failed.resize(methods);

  const Settings settings(trials.plan());
  std::map<std::pair<Setting, Setting>, MeanScores> by_block_and_setting;
  std::size_t inputs = 0;
  Matrix scores(measures.size(), methods);
  for_each_input(trials.rows(), [&](std::span<const Row* const> rows) {
    ++inputs;
    const Trial& input = rows.front()->trial;
    const Setting setting = settings.of(input);
    MeanScores& mean = by_block_and_setting[{balance ? Setting{balance->level(input)} : setting, setting}];
    if (rows.size() < methods) {
      ++blocks.inputs_left_out;
      return;
    }
    if (std::ranges::any_of(rows, [&](const Row* row) { return lacks_any(*row, measures); })) {
      ++blocks.inputs_unscored;
      return;
    }
    for (const Row* row : rows) {
      const std::uint32_t method = blocks.methods.level(row->trial);
      if (row->failed()) ++blocks.failed[method];
      for (Index k = 0; k < scores.rows(); ++k)
        scores(k, method) = row->failed() ? measures[k].worst.value_or(0) : measures[k].of(*row);
    }
    mean.add(scores);
  });
  blocks.absent = absent_methods(trials, blocks.methods, inputs);

  std::map<Setting, MeanScores> by_block;
  while (!by_block_and_setting.empty()) {
    const auto setting = by_block_and_setting.extract(by_block_and_setting.begin());
    MeanScores& block = by_block[setting.key().first];
    if (setting.mapped().count > 0) block.add(setting.mapped().mean());
  }
  blocks.blocks_left_out = std::erase_if(by_block, [](const auto& block) { return block.second.count == 0; });
  blocks.scores.assign(measures.size(), Matrix(by_block.size(), methods));
  Index place = 0;
  for (const auto& block : by_block) {
    const Matrix mean = block.second.mean();
    for (Index k = 0; k < mean.rows(); ++k) blocks.scores[k].row(place) = mean.row(k);
    ++place;
  }
  return blocks;
}

}  // namespace figlearn
