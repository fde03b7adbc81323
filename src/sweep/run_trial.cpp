#include "sweep/run_trial.hpp"

#include <fmt/core.h>

#include "base/progress.hpp"
#include "base/text.hpp"
#include "learn/registry.hpp"

namespace figlearn {
namespace {

class TimedMonitor : public Monitor {
 public:
  TimedMonitor(Monitor& outer, double limit) : outer_(outer), limit_(limit) {}

  double seconds() const { return seconds_since(start_); }

  void check_limit() const {
    if (limit_ != unbounded && seconds() > limit_) {
      throw std::runtime_error(fmt::format("passed its time limit of {} s", limit_));
    }
  }

  void step(double fraction) override {
    check_limit();
    outer_.step(fraction);
  }

 private:
  Monitor& outer_;
  double limit_;
  Clock::time_point start_ = Clock::now();
};

/// One line of bounded length, since the results store every text at the width of the longest.
std::string as_line(std::string_view message) {
  constexpr std::size_t longest_line = 400;
  return cut_short(message.substr(0, message.find('\n')), longest_line);
}

std::string as_lines(std::vector<std::string> messages) {
  constexpr std::size_t most_lines = 5;
  messages.resize(std::min(messages.size(), most_lines));
  for (std::string& message : messages) message = as_line(message);
  return join(messages, "\n");
}

Kept keep_trial(TrialInputs inputs, const Filter& filter, Estimate estimate) {
  FittedFilter learned = std::move(estimate.filter).value_or(FittedFilter{});
  return {std::move(inputs.graph),
          std::move(estimate.weights),
          std::move(estimate.adjacency),
          inputs.eigenvalues,
          filter.response(inputs.eigenvalues),
          std::move(learned.eigenvalues),
          std::move(learned.response),
          std::move(estimate.loss)};
}

void fit_and_score(const Plan& plan, Monitor& monitor, Record& record) {
  TrialInputs inputs = make_inputs(plan, record.trial);
  const Filter filter = filter_of(plan.choice(record.trial, filter_axis));
  const Choice& choice = plan.choice(record.trial, method_axis);
  const Method& method = find_method(choice.name);
  const Matrix rows = method.reads == Reads::rows ? inputs.signals : Matrix();
  const Moments moments = moments_of(std::move(inputs.signals));
  TimedMonitor timed(monitor, plan.trial_time_limit);
  Estimate estimate;
  try {
    estimate = run_method(method, {moments, &filter, &inputs.graph, &rows}, choice.parameters, timed);
  } catch (const std::exception&) {
    record.seconds = timed.seconds();
    throw;
  }
  record.seconds = timed.seconds();
  timed.check_limit();
  record.scores = score_graph(inputs.graph, estimate.weights, estimate.adjacency);
  record.warnings = as_lines(estimate.warnings);
  record.expected_precision = estimate.expected_precision.value_or(gap_value);
  if (record.trial.repeat < plan.kept_repeats)
    record.kept = keep_trial(std::move(inputs), filter, std::move(estimate));
}

}  // namespace

Record run_trial(const Plan& plan, const Trial& trial, Monitor& monitor) {
  Record record;
  record.trial = trial;
  try {
    fit_and_score(plan, monitor, record);
    return record;
  } catch (const std::bad_alloc&) {
    record.error = "ran out of memory";
  } catch (const std::exception& error) {
    record.error = as_line(error.what());
    if (record.error.empty()) record.error = "failed for an unknown reason";
  }
  for (const auto& [name, field] : score_fields) record.scores.*field = gap_value;
  return record;
}

}  // namespace figlearn
