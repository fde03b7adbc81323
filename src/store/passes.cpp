#include "store/passes.hpp"

#include <fmt/format.h>

#include "store/rounds.hpp"

namespace figlearn {

Passes::Passes(const Plan& plan, const Schedule& schedule, const SweepStore& store)
    : plan_(plan),
      schedule_(schedule),
      store_(store),
      request_(schedule.request()),
      scoring_(store.results().kept().empty() ? Workload() : measure_workload(schedule, store, Task::score)),
      first_round_(round_after({})) {}

Pass Passes::round_after(const RepeatCounts& reached) {
  due_ = apply_stopping_rule(store_.results(), request_).due;
  // What a failed trial's second try changes must not make a round run twice.
  for (auto& [id, repeats] : due_) repeats = std::max(repeats, reached.contains(id) ? reached.at(id) : 0);
  Schedule round = schedule_.between(reached, due_);
  Workload workload = measure_workload(round, store_);
  return {std::move(round), std::move(workload)};
}

Workload Passes::most_fits() const {
  return due_.empty() || !has_work() ? first_round_.workload : measure_workload(schedule_, store_);
}

std::vector<std::string> Passes::unscored() const {
  const Results& results = store_.results();
  std::vector<std::string> sentences;
  for (std::size_t k = 0; k < plan_.scores.size(); ++k) {
    const auto count = std::ranges::count_if(results.rows(), [&](const Row& row) {
      return !row.failed() && !row.has_own_score(k) && !results.kept().contains(row.id) &&
             row.trial.repeat >= plan_.kept_repeats;
    });
    if (count == 0) continue;
    sentences.push_back(
        fmt::format("Warning: the graphs of {} are not kept, so those get no {}. With keep = true in the "
                    "spec, or with --redo, they are fitted again and get it.",
                    counted(count, "stored trial"), plan_.scores[k].label));
  }
  return sentences;
}

std::optional<Pass> Passes::next() {
  if (!std::exchange(is_scored_, true) && scoring_.to_run > 0) return Pass{schedule_, scoring_};
  // The rule may go by a score that has only now been computed.
  if (!std::exchange(has_begun_fits_, true)) return scoring_.to_run > 0 ? round_after({}) : first_round_;
  if (due_.empty()) return std::nullopt;
  const RepeatCounts reached = due_;
  Pass round = round_after(reached);
  if (due_ == reached) return std::nullopt;
  const auto open =
      std::ranges::count_if(due_, [&](const auto& due) { return due.second > reached.at(due.first); });
  round.announcement = fmt::format("Repeating {} further: {}.", counted(open, "setting"),
                                   counted(round.workload.to_run, "trial"));
  return round;
}

std::vector<std::string> Passes::verdict() const {
  const Rounds rounds = apply_stopping_rule(store_.results(), request_);
  if (!plan_.stopping) return {};
  const StoppingRule& rule = *plan_.stopping;
  const std::string aim =
      fmt::format("each method's mean {} was known to within ± {}", rule.score, rule.within);
  std::vector<std::string> sentences;
  if (rounds.narrow > 0)
    sentences.push_back(fmt::format("{} stopped once {}.", counted(rounds.narrow, "setting"), aim));
  if (rounds.exhausted > 0)
    sentences.push_back(fmt::format("Warning: {} reached the most repeats before {}.",
                                    counted(rounds.exhausted, "setting"), aim));
  if (rounds.unscored > 0)
    sentences.push_back(fmt::format("Warning: {} stopped with no {} at all.",
                                    counted(rounds.unscored, "setting"), rule.score));
  return sentences;
}

}  // namespace figlearn
