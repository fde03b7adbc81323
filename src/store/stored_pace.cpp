#include "store/stored_pace.hpp"

namespace figlearn {

double seconds_by_stored_pace(const Plan& plan, Schedule schedule, const SweepStore& store) {
  struct Pace {
    double stored = 0;
    double guessed_for_stored = 0;
    double guessed_for_rest = 0;
  };
  std::map<std::array<std::uint32_t, 3>, Pace> of_sizes;
  std::vector<Pace> of_methods(plan.axes[method_axis].size());
  double seconds = 0;
  while (const auto next = schedule.next()) {
    const auto& at = next->trial.choices;
    Pace& pace = of_sizes[{at[method_axis], at[graph_axis], at[signals_axis]}];
    if (const Row* row = store.results().find(next->id); row != nullptr && !row->failed()) {
      for (Pace* sums : {&pace, &of_methods[at[method_axis]]}) {
        sums->stored += row->seconds;
        sums->guessed_for_stored += next->fit_seconds;
      }
    }
    if (!next->in_shard || !store.needs(Task::fit, next->trial, next->id)) continue;
    pace.guessed_for_rest += next->fit_seconds;
    seconds += next->cost.seconds - next->fit_seconds;
  }
  for (const auto& [size, pace] : of_sizes) {
    const Pace& known = pace.guessed_for_stored > 0 ? pace : of_methods[size.front()];
    seconds +=
        pace.guessed_for_rest * (known.guessed_for_stored > 0 ? known.stored / known.guessed_for_stored : 1);
  }
  return seconds;
}

}  // namespace figlearn
