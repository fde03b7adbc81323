#include "report/marks.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/errors.hpp"
#include "report/rank_tests.hpp"
#include "report/settings.hpp"

namespace figlearn {
namespace {

using FactorLevels = std::vector<std::uint32_t>;

/// What the rivals scored on one input: a row for each measure, and NaN where one has nothing.
struct PairedInput {
  std::uint32_t level = 0;
  Setting setting{};
  double weight = 1;
  ArrayXX scores;
};

/// The groups that differ only in their method.
struct Contest {
  std::vector<TrialGroup*> rivals;
  /// With a balance, in the order of their levels and settings.
  std::vector<PairedInput> inputs;
};

class Contests {
 public:
  Contests(const TrialSet& trials, const SummaryRequest& request, std::vector<TrialGroup>& groups)
      : trials_(trials), request_(request), settings_(trials.plan()) {
    for (TrialGroup& group : groups) {
      if (group.is_chance) continue;
      FactorLevels others = group.levels;
      for (std::size_t k = 0; k < others.size(); ++k) {
        if (request.by[k].axis == method_axis) others[k] = 0;
      }
      Contest& contest = contests_[others];
      seats_[group.levels] = {&contest, std::ssize(contest.rivals)};
      contest.rivals.push_back(&group);
    }
  }

  /// Namesakes that a group pools count by their mean.
  void add_input(std::span<const Row* const> rows) {
    const Trial& input = rows.front()->trial;
    Contest& contest = *seat_of(input).first;
    ArrayXX sums = ArrayXX::Zero(request_.measures.size(), contest.rivals.size());
    ArrayXX counts = sums;
    for (const Row* row : rows) {
      const Index rival = seat_of(row->trial).second;
      for (Index k = 0; k < sums.rows() && !row->failed(); ++k) {
        const double score = request_.measures[k].of(*row);
        if (!std::isfinite(score)) continue;
        sums(k, rival) += score;
        ++counts(k, rival);
      }
    }
    contest.inputs.push_back({request_.balance ? request_.balance->level(input) : 0, settings_.of(input),
                              trials_.weight(input), sums / counts});
  }

  std::map<FactorLevels, Contest>& all() { return contests_; }

 private:
  const std::pair<Contest*, Index>& seat_of(const Trial& trial) {
    levels_.clear();
    for (const Factor& factor : request_.by) levels_.push_back(factor.level(trial));
    return seats_.at(levels_);
  }

  const TrialSet& trials_;
  const SummaryRequest& request_;
  Settings settings_;
  std::map<FactorLevels, Contest> contests_;
  std::map<FactorLevels, std::pair<Contest*, Index>> seats_;
  FactorLevels levels_;
};

/// The same as a summary's with a reference.
RunningMean paired_differences(const std::vector<PairedInput>& inputs, Index measure, Index a, Index b,
                               bool is_balanced) {
  RunningMean of_setting;
  RunningMean of_level;
  RunningMean of_all;
  for (auto input = inputs.begin(); input != inputs.end(); ++input) {
    (is_balanced ? of_setting : of_all)
        .add(input->scores(measure, a) - input->scores(measure, b), input->weight);
    if (!is_balanced) continue;
    const bool ends_level = input + 1 == inputs.end() || input[1].level != input->level;
    if (ends_level || input[1].setting != input->setting) of_level.add(std::exchange(of_setting, {}).mean());
    if (ends_level) of_all.add(std::exchange(of_level, {}).mean());
  }
  return of_all;
}

/// For each two rivals, by how much the first is worse on the inputs that they share, and the corrected
/// p-value.
struct Duels {
  ArrayXX deficit;
  ArrayXX p;
};

Duels duels_of(const Contest& contest, const SummaryRequest& request, Index measure, double sign) {
  const Index count = std::ssize(contest.rivals);
  Duels duels{ArrayXX::Zero(count, count), ArrayXX::Constant(count, count, gap_value)};
  std::vector<std::pair<Index, Index>> tested;
  std::vector<double> p_values;
  for (Index a = 0; a < count; ++a) {
    for (Index b = 0; b < a; ++b) {
      const RunningMean difference =
          paired_differences(contest.inputs, measure, a, b, request.balance.has_value());
      duels.deficit(a, b) = sign * difference.mean();
      duels.deficit(b, a) = -duels.deficit(a, b);
      if (difference.count() < 2) continue;
      tested.emplace_back(a, b);
      p_values.push_back(difference.p_of_zero());
    }
  }
  p_values = holm_corrected(p_values);
  for (std::size_t k = 0; k < tested.size(); ++k)
    duels.p(tested[k].first, tested[k].second) = duels.p(tested[k].second, tested[k].first) = p_values[k];
  return duels;
}

/// The best is the one that the fewest rivals beat on shared inputs. That is the best mean, unless some lack
/// inputs.
void judge_contest(const Contest& contest, const SummaryRequest& request, Index measure) {
  const double sign = request.measures[measure].loss_sign();
  const auto loss = [&](Index rival) { return sign * contest.rivals[rival]->means[measure].mean(); };
  Indices scored;
  for (Index rival = 0; rival < std::ssize(contest.rivals); ++rival) {
    if (!is_gap(loss(rival))) scored.push_back(rival);
  }
  if (scored.size() < 2) return;
  const Duels duels = duels_of(contest, request, measure, sign);
  const auto defeats = [&](Index rival) {
    return std::ranges::count_if(scored, [&](Index other) {
      return !is_gap(duels.deficit(rival, other)) &&
             !is_tied_or_less(loss(rival) + duels.deficit(rival, other), loss(rival));
    });
  };
  const Index best =
      std::ranges::min(scored, {}, [&](Index rival) { return std::pair(defeats(rival), loss(rival)); });
  for (const Index rival : scored) {
    const bool lacks_inputs = std::ranges::any_of(contest.inputs, [&](const PairedInput& input) {
      return is_gap(input.scores(measure, rival)) && !input.scores.row(measure).isNaN().all();
    });
    const bool is_best = defeats(rival) == defeats(best) && is_tied_or_less(loss(rival), loss(best));
    const bool is_ahead = !is_best && duels.deficit(rival, best) < 0;
    contest.rivals[rival]->standings[measure] = {is_best, is_ahead ? gap_value : duels.p(rival, best),
                                                 lacks_inputs};
  }
}

}  // namespace

void add_standings(const TrialSet& trials, const SummaryRequest& request, std::vector<TrialGroup>& groups) {
  if (request.balance && request.balance->axis == method_axis)
    throw InputError("--mark pairs the methods, so it cannot be balanced over " + request.balance->name);
  for (TrialGroup& group : groups) group.standings.resize(request.measures.size());
  Contests contests(trials, request, groups);
  for (const auto& entry : contests.all()) {
    if (const std::size_t count = entry.second.rivals.size(); count > most_paired_methods)
      throw InputError(fmt::format("--mark compares up to {} methods, and these trials have {}",
                                   most_paired_methods, count));
  }
  for_each_input(trials.rows(), [&](std::span<const Row* const> rows) { contests.add_input(rows); });
  for (auto& [levels, contest] : contests.all()) {
    std::ranges::stable_sort(contest.inputs, {},
                             [](const PairedInput& input) { return std::pair(input.level, input.setting); });
    for (Index k = 0; k < std::ssize(request.measures); ++k) {
      if (request.measures[k].worst) judge_contest(contest, request, k);
    }
  }
}

}  // namespace figlearn
