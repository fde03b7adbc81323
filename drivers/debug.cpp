#include <fmt/format.h>

#include "command.hpp"
#include "linalg/runtime.hpp"
#include "sweep/readiness.hpp"
#include "sweep/run_trial.hpp"
#include "sweep/spec.hpp"
#include "sweep/spec_methods.hpp"

namespace figlearn {
namespace {

class DebugCommand : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.add("SPEC", spec_, "The sweep, in TOML").required();
    arguments.add("ID", id_, "The trial, as `status` or the results name it").required();
    arguments.footer =
        "Your code has the terminal and no time limit, so breakpoint() works in Python. Nothing is stored.";
  }

  Runtime runtime() const override { return Runtime::solvers; }

  ExitStatus run() override {
    Spec spec = read_spec(spec_);
    Plan& plan = spec.plan;
    plan.is_in_foreground = true;
    const Trial trial = find_trial(plan);
    if (const auto fault = spec.unavailable.find({method_axis, trial.choices[method_axis]});
        fault != spec.unavailable.end())
      throw InputError(fault->second);
    say(describe_trial(plan, trial));
    const auto contents = spec.contents.get(plan, plan.choice(trial, graph_axis));
    Monitor silent;
    const Record record = run_trial({plan, methods_of_a_spec(plan.folder), contents.get(), thread_count(),
                                     first_devices(plan.choice(trial, method_axis), visible_devices())},
                                    trial, silent);
    if (!record.error.empty()) throw std::runtime_error("the trial failed: " + record.error);
    for (const auto& [name, field] : score_fields) fmt::print("{} {:.4g}\n", name, record.scores.*field);
    for (const auto& [name, field] : structure_score_fields)
      fmt::print("{} {:.4g}\n", name, record.structure.*field);
    for (std::size_t k = 0; k < plan.scores.size(); ++k)
      fmt::print("{} {:.4g}\n", plan.scores[k].label, record.own_scores[k].value_or(gap_value));
    fmt::print("seconds {:.4g}\npeak_megabytes {:.0f}\n", record.seconds, record.peak_megabytes);
    if (!record.warnings.empty()) say("Warning: " + record.warnings);
    return ExitStatus::done;
  }

 private:
  Trial find_trial(const Plan& plan) const {
    const auto id = whole_number(id_, 16);
    const Selection all(plan);
    for (Schedule schedule(plan, all); const auto next = id ? schedule.next() : std::nullopt;) {
      if (next->id == id) return next->trial;
    }
    throw InputError(
        fmt::format("{}: makes no trial {}; `figlearn status` and the results' column `id` give ids",
                    spec_.string(), id_));
  }

  std::filesystem::path spec_;
  std::string id_;
};

const Registration<DebugCommand> debug_registration(35, "debug",
                                                    "Run one trial of a sweep in the foreground");

}  // namespace
}  // namespace figlearn
